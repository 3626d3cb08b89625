/** Bytes held one to a character. Paths, arguments and the environment are bytes to a guest, in no known encoding. */
export type ByteString = string;

/** Few enough to pass as the arguments of one call. */
const CHUNK = 8192;

export function byteString(bytes: Uint8Array): ByteString {
  let text = "";
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const chunk = bytes.length <= CHUNK ? bytes : bytes.subarray(start, start + CHUNK);
    text += Reflect.apply(String.fromCharCode, undefined, chunk);
  }
  return text;
}

export function bytesOf(text: ByteString): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

const NOT_ASCII = /[\u0080-\uffff]/;

export function encodeUtf8(text: string): ByteString {
  return NOT_ASCII.test(text) ? byteString(new TextEncoder().encode(text)) : text;
}

export function decodeUtf8(text: ByteString): string {
  return NOT_ASCII.test(text) ? new TextDecoder().decode(bytesOf(text)) : text;
}
