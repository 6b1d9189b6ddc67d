// Philips Respironics' Actiware and Actical. Settings, statistics and a list of markers come before the table of epochs, and
// all is in the language of the computer that exported it.
import { findRoles } from '../channels.js';
import { isData, splitLine } from '../csv/header.js';
import { dateOrderIn } from '../csv/times.js';
import type { Family } from './family.js';

const isExport = (lines: readonly string[]): boolean => lines.slice(0, 3).some((line) => /Acti(?:ware|cal)/.test(line));
const OFF_WRIST = /wrist|handgelenk|poignet|pols|muñeca/i;

/** The time follows the date. Other columns may have its name, or Actical's "Activity". */
function findColumns(labels: readonly string[]): { date: number; activity: number } | undefined {
  const roles = findRoles(labels);
  const [date, activity] = ['date', 'activity'].map((role) => roles.get(role)?.[0]);
  return date === undefined || activity === undefined ? undefined : { date, activity };
}

export const ACTIWARE: Family = {
  findHeader(lines) {
    if (!isExport(lines)) return undefined;
    const rows = lines.map(splitLine);
    const at = rows.findIndex(({ cells }) => findColumns(cells));
    const first = rows.findIndex(({ cells }, index) => index > at && isData(cells.slice(0, 2)));
    return at < 0 ? undefined : { labels: rows[at].cells, delimiter: rows[at].delimiter, lines: first < 0 ? at + 1 : first };
  },
  fits: (labels, preamble) => isExport(preamble) && findColumns(labels) !== undefined,
  options({ labels, preamble }) {
    const { date = 0, activity = 0 } = findColumns(labels) ?? {};
    return {
      channels: { time: `${date + 2}`, activity: `${activity + 1}` },
      likelyDateOrder: dateOrderIn(preamble.join('\n')),
      offBodyColumn: labels.find((label) => OFF_WRIST.test(label)),
    };
  },
};
