/** Long enough for a slow phone to have started the download. */
const KEEP_URL_MS = 60_000;

export function saveFile(name: string, type: string, content: BlobPart | Uint8Array): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}
