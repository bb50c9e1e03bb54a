// The formula in the address: `#f=` and its percent-encoded text.

const MARK = "#f=";
/** Browsers refuse addresses that are much longer. */
const MOST_CHARACTERS = 500_000;

/** `null` if the address holds no formula. Throws a `URIError` if it is damaged. */
export function linkedText(): string | null {
  return location.hash.startsWith(MARK)
    ? decodeURIComponent(location.hash.slice(MARK.length))
    : null;
}

/** Returns whether the address holds `text`. It never keeps an earlier formula. */
export function link(text: string): boolean {
  // Half of a surrogate pair cannot be encoded.
  const encoded = encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd"));
  // Programs that find links in text stop at brackets and quotes.
  const hash =
    MARK + encoded.replace(/[!'()*]/g, (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`);
  const fits = hash.length <= MOST_CHARACTERS;
  history.replaceState(null, "", fits && text ? hash : location.pathname + location.search);
  return fits;
}
