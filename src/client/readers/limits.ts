/** Far above real use. Past one of these a file is refused, so that no input can exhaust memory or run for hours. */
export const LIMITS = Object.freeze({
  fileBytes: 32 * 2 ** 30,
  filesInFolder: 1000,
  durationS: 14 * 86_400,
  /** Of one signal. Gaps take no room in a file, but they take time to stage. */
  missingFrames: 1e9,
  lineBytes: 64 * 1024,
  columns: 1024,
  /** The CSV header must lie this near the file's start. */
  headerBytes: 256 * 1024,
  edfRecordBytes: 64 * 2 ** 20,
  edfAnnotations: 1_000_000,
  wavChannels: 64,
  wavRateHz: 768_000,
  modelBytes: 2 ** 20,
});

export const TOO_LONG = `over the limit of ${LIMITS.durationS / 86_400} days`;
