const LAST_PIN = 48;

/** The manifest's `config`. A value from mcconfig's command line, `name=value`, comes as text. */
export class Config {
  readonly #values: Readonly<Record<string, unknown>>;

  constructor(values: Readonly<Record<string, unknown>>) {
    this.#values = values;
  }

  text(name: string): string {
    return String(this.#values[name] ?? '').trim();
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    return choices.find((choice) => choice === this.text(name)) ?? this.#refuse(name, choices.join(' or '));
  }

  flag(name: string): boolean {
    return this.choice(name, ['true', 'false']) === 'true';
  }

  number(name: string, least: number, most: number): number {
    const value = Number(this.text(name) || NaN);
    return value >= least && value <= most ? value : this.#refuse(name, `a number from ${least} to ${most}`);
  }

  pin(name: string): number {
    const pin = this.number(name, 0, LAST_PIN);
    return Number.isInteger(pin) ? pin : this.#refuse(name, 'a GPIO number');
  }

  optionalPin(name: string): number | undefined {
    return this.text(name) === 'none' ? undefined : this.pin(name);
  }

  #refuse(name: string, expected: string): never {
    throw new RangeError(`config: ${name} must be ${expected}, not "${this.text(name)}"`);
  }
}
