/** A stretch of the breathing that the device kept. */
export interface TraceRow {
  readonly logId: number;
  /** The device's own index of the stretch's first epoch. */
  readonly firstEpoch: number;
}
