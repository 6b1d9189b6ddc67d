import { basename, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { EPOCH_S, METHODS, type Method } from '../../../src/protocol/epoch.js';
import { DEFAULT_CARRIER_GHZ } from '../../../src/device/pipeline/pipeline.js';
import { guardOutput } from '../cli/guard-output.js';
import { addInputOptions, numberBetween, toOpenOptions, type InputFlags } from '../cli/input-options.js';
import { printMessage } from '../cli/messages.js';
import { withProgress } from '../cli/progress.js';
import { checkStager, readModelFile } from '../cli/stager-choice.js';
import { openRecording } from '../formats/open-recording.js';
import { stageRecording } from '../../../src/client/recording.js';
import { renderTerminal, styleOfStdout } from '../report/terminal.js';
import { checkOutputPath, writeOutput } from '../report/write-output.js';
import { stageOnXs } from '../xs/stage-on-xs.js';

const HOSTS = ['node', 'xs', 'rv32'] as const;

interface Flags extends InputFlags {
  readonly json?: boolean;
  readonly out?: readonly string[];
  readonly method?: Method;
  readonly model?: string;
  readonly carrierGhz?: number;
  readonly host: (typeof HOSTS)[number];
}

const EXAMPLES = `
Examples:
  lullwave stage night.csv --out night.html
  lullwave stage DATALOG/20250110 --json
  lullwave stage serial.log --columns i,q --rate 64
  lullwave stage psg.edf --channel "effort=THOR RES"`;

async function stage(path: string, flags: Flags): Promise<void> {
  const { out: outputs = [], method, carrierGhz, host } = flags;
  outputs.forEach(checkOutputPath);
  const model = flags.model === undefined ? undefined : readModelFile(flags.model);
  const recording = await withProgress('Reading', (onProgress) => openRecording(path, { ...toOpenOptions(flags), onProgress }));
  for (const out of outputs) guardOutput(out, path, [...recording.files, ...(flags.model ? [flags.model] : [])]);
  await checkStager(recording, { method, model }, flags.model ? `${path} with the model ${flags.model}` : path);
  for (const { text } of recording.warnings) printMessage(text);

  const result = await withProgress('Staging', (onProgress) => {
    const options = { method, model, carrierGhz, onProgress };
    return host === 'node' ? stageRecording(recording, options) : stageOnXs(recording, { ...options, host });
  });
  if (result.epochs.length === 0)
    printMessage(`${path}: it lasts ${recording.durationS.toFixed(1)} s, less than one epoch of ${EPOCH_S} s`);
  else if (!model && recording.signals.every(({ signal }) => signal === 'sound'))
    printMessage('the model for sound alone was fitted to simulated nights; its accuracy on people is unknown');

  const about = { title: basename(resolve(path)), startTime: recording.startTime };
  try {
    for (const out of outputs) writeOutput(out, result, about);
  } finally {
    const terminal = { ...about, ...styleOfStdout() };
    process.stdout.write(`${flags.json ? JSON.stringify(result) : renderTerminal(result, terminal)}\n`);
  }
  if (!flags.json) for (const out of outputs) printMessage(`wrote ${out}`);
}

export default function register(program: Command): void {
  const addOutput = (file: string, files: string[] = []): string[] => [...files, file];
  const carrierHelp = `the radar's carrier (default: the file's, else ${DEFAULT_CARRIER_GHZ})`;
  const command = program
    .command('stage')
    .description('stage one night: a CSV, EDF, BDF or WAV file, or a folder of its files')
    .argument('<path>', 'the file or folder')
    .option('--json', 'print the result as JSON, and nothing else, on stdout')
    .option('--out <file>', 'also write .html, .csv, .events.csv, .dreem.csv, .edf or .json; may be repeated', addOutput)
    .addOption(new Option('--method <name>', 'the stager (default: the best for the signals)').choices(METHODS))
    .option('--model <file>', 'a model from `lullwave train` (default: the built-in one)')
    .option('--carrier-ghz <ghz>', carrierHelp, numberBetween(0.1, 1000))
    .addOption(
      new Option('--host <name>', 'the engine: Node, XS, or XS on an emulated RISC-V core').choices(HOSTS).default('node'),
    );
  addInputOptions(command).addHelpText('after', EXAMPLES).action(stage);
}
