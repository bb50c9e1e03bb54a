// Files that are chosen or dropped.

/** A larger text is solved without going through the editor. */
const MOST_EDITED_BYTES = 1 << 21;

/** The text of a file, if it is plain UTF-8 that the editor can hold. */
export function editableText(bytes: Uint8Array): string | null {
  if (bytes.length > MOST_EDITED_BYTES) return null;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    // The gates of binary AIGER may happen to be UTF-8, and the editor would change line ends.
    return text.includes("\0") || text.startsWith("aig ") ? null : text;
  } catch {
    return null;
  }
}

export function acceptFiles(chooser: HTMLInputElement, take: (file: File) => void): void {
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    if (file) take(file);
    chooser.value = "";
  });
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  const drop = (event: DragEvent): void => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    event.stopPropagation();
    take(file);
  };
  // It comes before the editor, which would insert the text into what it has.
  addEventListener("drop", drop, { capture: true });
}
