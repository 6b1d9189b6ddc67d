/** What the user added to a night. The device's records are never changed. */
export interface Annotation {
  readonly logId: number;
  readonly firstSeq: number;
  readonly note: string;
  readonly correction: Correction | null;
}

export interface Correction {
  /** The epochs that count: from `fromEpoch` up to, but without, `toEpoch`. Null is the night's end, which may yet move. */
  readonly fromEpoch: number;
  readonly toEpoch: number | null;
  /** When the recording began, where the device's clock was unset or wrong. */
  readonly start: { readonly utcMs: number; readonly utcOffsetMin: number } | null;
  /** Time in bed that was not recorded, up to `MAX_ADDED_EPOCHS` each. None if missing. */
  readonly epochsBefore?: number;
  readonly epochsAfter?: number;
}

export const MAX_ADDED_EPOCHS = 960;
