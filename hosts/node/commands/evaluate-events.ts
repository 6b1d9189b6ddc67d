import type { Command } from 'commander';
import { numberBetween } from '../cli/input-options.js';
import { printMessage } from '../cli/messages.js';
import { withProgress } from '../cli/progress.js';
import { describeEventFigures, evaluateEvents } from '../event-agreement/evaluate.js';

const HELP = `
It looks below each folder for ResMed nights, for breathing with stages.csv and scored events, and for clips with an
index.csv of breath holds.

Example:
  lullwave evaluate-events ../shared/data`;

export default function register(program: Command): void {
  program
    .command('evaluate-events')
    .description('measure how breathing events agree with scored recordings')
    .argument('<folders...>', 'one scored night, or a folder of them at any depth')
    .option('--seeds <count>', 'simulated radars to send each ResMed night through', numberBetween(0, 100), 4)
    .option('--json', 'print the counts as JSON')
    .addHelpText('after', HELP)
    .action(async (folders: string[], { seeds, json }: { seeds: number; json?: boolean }) => {
      const figures = await withProgress('Evaluating', (onProgress) =>
        evaluateEvents(folders, Math.floor(seeds), onProgress, printMessage),
      );
      console.log(json ? JSON.stringify(figures) : describeEventFigures(figures));
    });
}
