// What ESPHome logs and Home Assistant keeps of a sensor: a line for each change of each entity. The MR60BHA2 kit comes with
// ESPHome, which passes on the module's own rates and not its phase.
import { fault, listed, NoSignalError, quoted, warning } from '../../faults.js';
import { splitLabel } from '../../tables/label.js';
import { parseNumber } from '../../tables/numbers.js';
import { rowsOf } from '../../tables/table.js';
import { linesOf } from '../../tables/text.js';
import { ClockReader, dateIn, dateOrderIn, evidentDateOrder } from '../../tables/times.js';
import { findPick } from '../channels.js';
import { readPreamble } from '../csv/preamble.js';
import { pulseSource, type Origin, type Pulse } from '../readings.js';
import type { OpenOptions, SourceFile } from '../track.js';
import type { Family } from './family.js';

/** A state is sent when it changes. A pulse that stays the same for longer than this is the last one of someone who has left. */
const LONGEST_STEADY_S = 120;
const MOST_ENTITIES = 10_000;
const HEART_RATE = /heart.?(?:rate|beat)|pulse?(?![a-z])|(?<![a-z])hr(?![a-z])|herz|hartslag|card[ií]a|心率/i;
const NOT_THE_RATE = /variab|resting|walking|average|phase|counter|meter|(?<![a-z])(?:max|min|avg)(?![a-z])/i;
const BREATHING_RATE = /breath|respirat|atem|呼吸/i;
/** As Seeed and ESPHome name the kit's. Any other sensor of presence may watch another room. */
const PRESENCE = /person.?information|has.?target|people.?exist/i;

interface State {
  readonly entity: string;
  readonly state: string;
  readonly time: string;
}

/** NaN where the sensor says that it has none, and undefined for a state that cannot be read. */
const rateIn = (state: string): number | undefined =>
  /^(?:unavailable|unknown)$/i.test(state) ? NaN : parseNumber(state.replace(',', '.'), '.');

function chooseEntity(file: string, entities: readonly string[], { channels }: OpenOptions): string {
  const pick = channels?.heart_rate;
  const found = entities.filter((name, at) =>
    pick ? at === findPick(entities, pick) : HEART_RATE.test(name) && !NOT_THE_RATE.test(name),
  );
  if (found.length === 1) return found[0];
  const hint = 'pick one with --channel heart_rate=NAME';
  if (found.length > 1) throw fault(file, `${listed(found.map(quoted))} could each be the heart rate; ${hint}`);
  throw new NoSignalError(
    `${file}: it has no heart rate and no phase to stage by, only ${listed(entities.map(quoted))}; ${hint}`,
  );
}

function readStates(about: Pick<Origin, 'file' | 'simulated'>, states: () => Iterable<State>, options: OpenOptions): SourceFile {
  const { file } = about;
  const entities = new Set<string>();
  let example = '';
  for (const { entity, time } of states()) {
    if (entities.size < MOST_ENTITIES) entities.add(entity);
    if (!example || !dateOrderIn(example)) example = time || example;
  }
  if (!example) throw fault(file, 'its lines have no times; save the log with `esphome logs`, or from the dashboard');
  const labels = [...entities];
  const name = chooseEntity(file, labels, options);
  const date = dateIn(example);
  const order = options.dateOrder ?? (date ? evidentDateOrder(date) : 'dmy');
  if (!order) throw fault(file, `the date ${quoted(date!)} could have its day or its month first; add --date-order dmy or mdy`);
  const [presence, rival] = labels.filter((label) => PRESENCE.test(label));

  function* pulses(): Generator<Pulse> {
    const clock = new ClockReader(order!);
    const rates: Pulse[] = [];
    const changes: [timeS: number, isEmpty: boolean][] = [];
    for (const { entity, state, time } of states()) {
      if (entity !== name && (entity !== presence || rival)) continue;
      const [timeS, rate] = [clock.read(time), entity === name ? rateIn(state) : NaN];
      if (Number.isNaN(timeS) || rate === undefined) yield [NaN, NaN];
      else if (entity === name) rates.push([timeS, rate]);
      else changes.push([timeS, /^off$/i.test(state)]);
    }
    for (const list of [rates, changes]) list.sort((a, b) => a[0] - b[0]);
    // The module goes on giving rates for an empty bed.
    let next = 0;
    for (const [timeS, rate] of rates) {
      while (changes[next]?.[0] <= timeS) next++;
      yield [timeS, changes[next - 1]?.[1] ? NaN : rate];
    }
    for (const [timeS, isEmpty] of changes) if (isEmpty) yield [timeS, NaN];
  }
  const note = "only the sensor's own heart rate is used, and cannot be checked; breathing and its pauses need the radar's phase";
  const warnings = labels.some((label) => BREATHING_RATE.test(label)) ? [warning('ratesOnly', file, note)] : [];
  return pulseSource({ ...about, name, labels, clock: date ? 'wall' : 'counter', warnings }, pulses, LONGEST_STEADY_S);
}

/** "[23:00:00][D][sensor:093]: 'Name': Sending state 60.0 bpm", and since 2026 "[23:00:00.123][S][sensor]: 'Name' >> 60 bpm". */
const ESPHOME_STATE =
  /\]\[(?:binary_)?sensor[:\]][^']{0,40}'(.{1,120}?)'(?:: Sending (?:initial )?state|: New state is| >>) ([\w.-]+)/;
const ESPHOME_TIME = /(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:\.\d+)?/;
const ESPHOME_LINE = /\[[DISVC]\]\[[\w.]{1,40}(?::\d+)?\]/;

/** A log that was copied from a page has spaces of any kind. Saved in a Western code page, a no-break one decodes as U+FFFD. */
const plainText = (text: string): string =>
  text.replace(/(?:\p{Cc}|\\033)\[[\d;]*m|\p{Cf}/gu, '').replace(/[\p{Zs}\t\ufffd]+/gu, ' ');

export const ESPHOME: Family = {
  readText(text, start, options) {
    const head = plainText(start);
    const isLog = ESPHOME_STATE.test(head) || (ESPHOME_LINE.test(head) && head.includes('ESPHome'));
    // A log of one's own phases, through ESPHome's logger, is a serial log.
    if (!isLog || /total_phase *[:=]/.test(head)) return undefined;
    function* states(): Generator<State> {
      for (const line of linesOf(text)) {
        const plain = plainText(line.slice(0, 300));
        const found = ESPHOME_STATE.exec(plain);
        if (found) yield { entity: found[1], state: found[2], time: ESPHOME_TIME.exec(plain.slice(0, found.index))?.[0] ?? '' };
      }
    }
    return readStates({ file: text.file, simulated: /^#\s*simulated/im.test(head) }, states, options);
  },
};

/** The panel's download names the last column `last_changed`, and a query of the database may name it `last_updated`. */
const HISTORY_COLUMNS = [/^entityid$/, /^state$/, /^last(?:changed|updated)$/];
const historyColumns = (labels: readonly string[]): number[] =>
  HISTORY_COLUMNS.map((name) => labels.findIndex((label) => name.test(splitLabel(label).name)));

export const HOME_ASSISTANT: Family = {
  fits: (labels) => !historyColumns(labels).includes(-1),
  read(table, options) {
    const [entity, state, time] = historyColumns(table.labels);
    function* states(): Generator<State> {
      for (const row of rowsOf(table)) yield { entity: row.text(entity), state: row.text(state), time: row.text(time) };
    }
    return readStates({ file: table.file, simulated: readPreamble(table).simulated }, states, options);
  },
};
