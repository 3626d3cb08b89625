/** The only way in which the page makes elements. Strings become text nodes, so nothing from a run is ever markup. */

import { count } from "./wording.ts";

export type Child = Node | string | false | undefined;

/** `element("td.number.faint", "12")` */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag as Tag);
  made.classList.add(...classes.filter((name) => name !== ""));
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** Sets custom properties, which the style sheet turns into sizes and places. */
export function styled<E extends HTMLElement>(target: E, properties: Record<string, string | number>): E {
  for (const [name, value] of Object.entries(properties)) target.style.setProperty(`--${name}`, String(value));
  return target;
}

export const having = <E extends HTMLElement>(target: E, properties: Partial<E>): E =>
  Object.assign(target, properties);

export function section(id: string, title: string, lead: string, ...children: Child[]): HTMLElement {
  return having(element("section", element("h2", title), element("p.lead", lead), ...children), { id });
}

/** A heading that begins with `#` is over numbers. */
export function table(headings: readonly string[], body: HTMLElement): HTMLElement {
  const cells = headings.map((text) =>
    text.startsWith("#") ? element("th.number", text.slice(1)) : element("th", text),
  );
  return element("table", element("thead", element("tr", ...cells)), body);
}

/** A table that shows `step` rows at first, with a button for more. */
export function growingTable<T>(
  headings: readonly string[],
  items: readonly T[],
  step: number,
  rowOf: (item: T, index: number) => HTMLElement,
): HTMLElement {
  const body = element("tbody");
  const more = element("button.more");
  const grow = (added: number): void => {
    const shown = body.children.length;
    body.append(...items.slice(shown, shown + added).map((item, index) => rowOf(item, shown + index)));
    more.hidden = body.children.length === items.length;
    more.textContent = `Show more (${count(items.length - body.children.length)} left)`;
  };
  more.onclick = () => grow(Math.max(step, body.children.length));
  grow(step);
  return element("div.scrolls", table(headings, body), more);
}
