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
    return this.#pinIn(name, this.text(name));
  }

  optionalPin(name: string): number | undefined {
    return this.text(name) === 'none' ? undefined : this.pin(name);
  }

  /** A list such as "3,14". It may be empty. */
  pins(name: string): number[] {
    const text = this.text(name);
    return text ? text.split(',').map((item) => this.#pinIn(name, item)) : [];
  }

  #pinIn(name: string, text: string): number {
    const pin = Number(text.trim() || NaN);
    return Number.isInteger(pin) && pin >= 0 && pin <= LAST_PIN ? pin : this.#refuse(name, `a GPIO number up to ${LAST_PIN}`);
  }

  #refuse(name: string, expected: string): never {
    throw new RangeError(`config: ${name} must be ${expected}, not "${this.text(name)}"`);
  }
}
