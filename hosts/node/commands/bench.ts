import { Argument, Option, type Command } from 'commander';
import { describeFindings, findingsAsJson, isMet, SECTIONS, type SectionName } from '../bench/report.js';
import type { BenchOptions } from '../bench/section.js';
import { numberBetween } from '../cli/input-options.js';
import { describeFault, printMessage } from '../cli/messages.js';

const NAMES = Object.keys(SECTIONS) as SectionName[];
const HELP = `
Sections:
${NAMES.map((name) => `  ${name.padEnd(10)}${SECTIONS[name].about}`).join('\n')}

All but node, sync and trace compile C, and all of those but heap run it under QEMU. All input is simulated. The exit status is 1
if a budget is missed or a section cannot run.

Examples:
  lullwave bench
  lullwave bench pipeline dsp --json
  lullwave bench heap --days-host rv32`;

async function bench(chosen: SectionName[], { json, ...options }: BenchOptions & { json?: boolean }): Promise<void> {
  const sections: Partial<Record<SectionName, object>> = {};
  for (const name of NAMES.filter((each) => chosen.length === 0 || chosen.includes(each))) {
    printMessage(`measuring ${SECTIONS[name].about}`);
    try {
      const findings = await SECTIONS[name].run(options);
      sections[name] = findingsAsJson(findings);
      if (!json) console.log(describeFindings(findings));
      if (!findings.budgets.every(isMet)) process.exitCode = 1;
    } catch (error) {
      // A missing tool costs only the sections that need it.
      const fault = describeFault(error);
      if (fault === undefined) throw error;
      printMessage(`${name}: ${fault}`);
      sections[name] = { error: fault };
      process.exitCode = 1;
    }
  }
  if (json) console.log(JSON.stringify({ simulated: true, sections }));
}

export default function register(program: Command): void {
  const whole = (least: number, most: number) => (text: string) => Math.round(numberBetween(least, most)(text));
  program
    .command('bench')
    .description('measure speed, instructions and memory against their budgets')
    .addArgument(new Argument('[sections...]', 'what to measure (default: all)').choices(NAMES))
    .option('--minutes <count>', 'simulated minutes for each count of instructions', whole(1, 960), 30)
    .option('--days <count>', 'simulated days for heap', whole(2, 365), 7)
    .addOption(new Option('--days-host <name>', 'where heap runs; rv32 is far slower').choices(['xs', 'rv32']).default('xs'))
    .option('--json', 'print the figures as JSON, and nothing else, on stdout')
    .addHelpText('after', HELP)
    .action(bench);
}
