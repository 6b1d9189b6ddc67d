/** Pressures are cmH2O, and flows L/s. */
export interface PressureSettings {
  /** The sample rate of the blower's two sensors, and of the target. */
  readonly rateHz: number;
  /** Equal limits give a constant pressure. */
  readonly lowest: number;
  readonly highest: number;
  /** Pressure support: added while inhaling, for bilevel pressure. */
  readonly support: number;
  /** The fastest change of the target, not counting `support`. */
  readonly risePerMin: number;
  readonly fallPerMin: number;
  /** The pressure drop along the hose is this times the flow squared. */
  readonly hoseResistance: number;
  /** The flow through the mask's vent is this times the square root of the mask pressure. */
  readonly ventConductance: number;
}

export const DEFAULT_PRESSURE_SETTINGS: PressureSettings = Object.freeze({
  rateHz: 25,
  lowest: 4,
  highest: 20,
  support: 0,
  risePerMin: 3,
  fallPerMin: 1,
  hoseResistance: 0.6,
  ventConductance: 0.17,
});

export function checkPressureSettings(settings: PressureSettings): void {
  const check = (name: keyof PressureSettings, low: number, high: number): void => {
    const value = settings[name];
    if (!(value >= low && value <= high))
      throw new RangeError(`the pressure setting "${name}" is ${value}, not ${low} to ${high}`);
  };
  check('rateHz', 10, 250);
  check('lowest', 4, 20);
  check('highest', settings.lowest, 20);
  check('support', 0, settings.highest - settings.lowest);
  check('risePerMin', 1, 12);
  check('fallPerMin', 1, 12);
  check('hoseResistance', 0, 5);
  check('ventConductance', 0, 1);
}
