import { Option, type Command } from 'commander';
import { describeRadarStudy, RADAR_SCENES, studyRadar, type RadarScene } from '../../../src/lab/radar-study.js';
import { chestFromRecording, type RecordedChest } from '../../../src/simulator/recorded-chest.js';
import { numberBetween } from '../cli/input-options.js';
import { withProgress } from '../cli/progress.js';
import { openRecording } from '../formats/open-recording.js';

interface Flags {
  readonly seeds: number;
  readonly scene?: readonly RadarScene[];
  readonly hours?: number;
  readonly json?: boolean;
}

const SCENES = Object.keys(RADAR_SCENES) as RadarScene[];
const HELP = `
The scenes shallow, deep and weak compare a body of six reflectors with one reflector. The scene partner compares a night
with a second sleeper at 30 % of the echo with the same night alone.

Example:
  lullwave evaluate-radar ../shared/data/cpap/20250808 --seeds 4`;

async function evaluate(paths: string[], { seeds, scene: scenes = SCENES, hours = Infinity, json }: Flags): Promise<void> {
  const chests: RecordedChest[] = [];
  for (const path of paths) chests.push(await chestFromRecording(await openRecording(path), path));
  const options = { seeds: Math.floor(seeds), scenes, chests, durationS: 3600 * hours };
  const study = await withProgress('Evaluating', (onProgress) => studyRadar({ ...options, onProgress }));
  const title = `Simulated radar, ${paths.length > 0 ? 'real' : 'simulated'} breathing`;
  console.log(json ? JSON.stringify({ simulated: true, scenes: study }) : `${title}\n\n${describeRadarStudy(study)}`);
}

export default function register(program: Command): void {
  program
    .command('evaluate-radar')
    .description("measure what a body's shape and a second sleeper do to a night, in the simulator")
    .argument('[recordings...]', 'real airflow or effort, which the seeds take in turn (default: simulated breathing)')
    .option('--seeds <count>', 'bodies and rooms to try', numberBetween(1, 1000), 20)
    .addOption(new Option('--scene <names...>', 'the scenes to try (default: all)').choices(SCENES))
    .option('--hours <hours>', 'the most of each night to use', numberBetween(0.1, 24))
    .option('--json', "print each night's figures as JSON")
    .addHelpText('after', HELP)
    .action(evaluate);
}
