import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { ask, attempt, type Question } from './feedback.js';
import { Icon, type IconName } from './icon.js';

interface ButtonProps {
  readonly kind?: 'primary' | 'danger';
  readonly icon?: IconName;
  readonly disabled?: boolean;
  /** A question to confirm before the action runs. */
  readonly confirm?: Question;
  readonly onPress: () => unknown;
  readonly children: ComponentChildren;
}

/** Ignores presses while its action runs, without losing the focus, and shows the action's failure. */
export function Button({ kind, icon, disabled, confirm, onPress, children }: ButtonProps): VNode {
  const [isBusy, setBusy] = useState(false);
  const press = async (): Promise<void> => {
    if (isBusy || (confirm && !(await ask(confirm)))) return;
    setBusy(true);
    await attempt(onPress);
    setBusy(false);
  };
  return (
    <button type="button" class={`button ${kind ?? ''}`} disabled={disabled} aria-disabled={isBusy} onClick={press}>
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function FileButton(props: { label: string; disabled?: boolean; onPick: (file: File) => unknown }): VNode {
  const [isBusy, setBusy] = useState(false);
  const pick = async (input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0];
    // So that the same file can be picked again.
    input.value = '';
    if (!file || isBusy) return;
    setBusy(true);
    await attempt(() => props.onPick(file));
    setBusy(false);
  };
  return (
    <label class="button">
      <Icon name="upload" />
      {isBusy ? 'Reading the file…' : props.label}
      <input class="cover" type="file" disabled={props.disabled} onChange={(event) => pick(event.currentTarget)} />
    </label>
  );
}

export function Labelled({ label, detail }: { label: ComponentChildren; detail?: ComponentChildren }): VNode {
  return (
    <span class="labelled">
      <span>{label}</span>
      {detail && <span class="small">{detail}</span>}
    </span>
  );
}

interface Input<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => void;
}

export function Switch({ label, detail, value, onChange }: Input<boolean> & { detail?: string }): VNode {
  return (
    <label class="switch">
      <Labelled label={label} detail={detail} />
      <input type="checkbox" role="switch" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
    </label>
  );
}

export function Slider(props: Input<number> & { min?: number; max: number; step?: number; text: string }): VNode {
  const { label, value, min = 0, max, step = 1, text, onChange } = props;
  return (
    <label class="field">
      <span class="spread">
        {label}
        <span class="value" aria-hidden="true">
          {text}
        </span>
      </span>
      <input
        type="range"
        {...{ min, max, step, value }}
        aria-valuetext={text}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
}

/** One of a few options, each with a line about it. */
export function Choices<T>({
  label,
  value,
  options,
  onChange,
}: Input<T> & { options: readonly (readonly [T, string, string])[] }): VNode {
  const name = useId();
  return (
    <div class="choices" role="radiogroup" aria-label={label}>
      {options.map(([option, text, detail]) => (
        <label key={text}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          <Labelled label={text} detail={detail} />
        </label>
      ))}
    </div>
  );
}

export function Segments<T>({
  label,
  value,
  options,
  onChange,
}: Input<T> & { options: readonly (readonly [T, string])[] }): VNode {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={text}>
          <input class="cover" type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {text}
        </label>
      ))}
    </div>
  );
}
