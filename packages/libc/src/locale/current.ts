/** Which locale a thread is in. */
import type { Address } from "@pase/emulator";
import type { ByteString, GuestThread, Image, Local, Thread } from "@pase/kernel";
import {
  type Body,
  type CFunction,
  type CType,
  cFunction,
  cTypedef,
  type Fields,
  type FunctionOptions,
  pointerSpelled,
  type StoredAs,
  type Values,
  writeString,
} from "../declare/index.ts";
import { Locale, NamedLocale } from "./locale.ts";
import { parseLocaleName } from "./names.ts";

export const locale_t = cTypedef("locale_t", pointerSpelled("void *"));

type Watcher = (image: Image, state: LocaleState) => void;

class LocaleState {
  global: Locale;
  /** Whether any thread has called `uselocale`. Until then none need be asked. */
  hasThreadLocales = false;
  /** What `newlocale` made, by handle. */
  readonly objects: Map<Address, Locale>;
  readonly #image: Image;
  readonly #watchers: Watcher[];
  readonly #named: Map<string, NamedLocale>;
  readonly #strings: Map<ByteString, Address>;

  constructor(image: Image, parent?: LocaleState) {
    this.#image = image;
    this.#watchers = parent ? [...parent.#watchers] : [];
    this.objects = new Map(parent?.objects);
    this.#named = new Map(parent ? parent.#named : []);
    this.#strings = new Map(parent ? parent.#strings : []);
    this.global = parent?.global ?? this.initial;
    this.hasThreadLocales = parent?.hasThreadLocales ?? false;
  }

  /** For a copy in the guest's memory, which `watcher` writes now and at each `announce`. */
  watch(watcher: Watcher): void {
    this.#watchers.push(watcher);
    watcher(this.#image, this);
  }

  announce(): void {
    for (const watcher of this.#watchers) watcher(this.#image, this);
  }

  get initial(): Locale {
    return new Locale(() => this.named("C") as NamedLocale);
  }

  named(name: string): NamedLocale | undefined {
    const meaning = this.#named.has(name) ? undefined : parseLocaleName(name);
    if (meaning) this.#named.set(name, new NamedLocale(name, meaning, this.#image.bits));
    return this.#named.get(name);
  }

  /** A string in the guest's memory that lasts as long as the program. */
  constant(text: ByteString): Address {
    let address = this.#strings.get(text);
    if (address === undefined) {
      address = this.#image.allocate(text.length + 1);
      writeString(this.#image.memory, address, text);
      this.#strings.set(text, address);
    }
    return address;
  }
}

const STATE: Local<Image, LocaleState> = {
  create: (image) => new LocaleState(image),
  fork: (state, child) => new LocaleState(child, state),
};

/** The handle that `uselocale` was given, or 0 for the global locale. */
export const THREAD_LOCALE: Local<Thread, { handle: Address }> = {
  create: () => ({ handle: 0 }),
  fork: (state) => ({ ...state }),
};

export const localeState = (image: Image): LocaleState => image.local(STATE);
export const constantString = (image: Image, text: ByteString): Address => localeState(image).constant(text);

/** Any handle that `newlocale` did not give, such as LC_GLOBAL_LOCALE, stands for the global locale. */
export function localeAt(image: Image, handle: Address): Locale {
  const state = localeState(image);
  return state.objects.get(handle) ?? state.global;
}

export function localeOf(thread: GuestThread): Locale {
  const state = localeState(thread.image);
  return state.hasThreadLocales ? localeAt(thread.image, thread.local(THREAD_LOCALE).handle) : state.global;
}

/** Declares `name`, which uses the thread's locale, and `name_l`, which takes one as its last argument. */
export function withLocaleForm<P extends Fields, R extends CType>(
  parameters: P,
  result: R,
  body: (locale: Locale, args: Values<P>, thread: GuestThread) => ReturnType<Body<never, StoredAs<R>>>,
  options?: FunctionOptions,
): [CFunction, CFunction] {
  const explicit: Fields = { ...parameters, locale: locale_t };
  return [
    cFunction(parameters, result, (thread, args) => body(localeOf(thread), args, thread), options),
    cFunction(
      explicit,
      result,
      (thread, args) => body(localeAt(thread.image, args.locale as Address), args as Values<P>, thread),
      { ...options, shortcut: undefined },
    ),
  ];
}
