import type { XsRun } from '../xs/run-on-xs.js';
import { runTool, RV32_ADDR2LINE } from '../xs/tools.js';

/** wasm2c's name for a function of asm/, with each sign that C forbids written as 0x and its code. */
const KERNEL_SYMBOL = /^w2c_[a-z]+_asm0x2F(.+)0x2F(.+)$/;

function unescape(symbol: string): string {
  return symbol.replace(/0x([0-9A-F]{2})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** For each address, the function that holds it, then those that the C compiler inlined that one into. */
async function findFunctions(executable: string, addresses: readonly number[]): Promise<string[][]> {
  const input = addresses.map((address) => `${address.toString(16)}\n`).join('');
  const text = await runTool(RV32_ADDR2LINE, ['--addresses', '--functions', '--inlines', '--exe', executable], { input });
  return text
    .split(/^0x\w+\n/m)
    .slice(1)
    .map((lines) => lines.split('\n').filter((_, i) => i % 2 === 0));
}

export interface KernelShare {
  /** Its file in asm/, such as `dsp/fft`. */
  readonly file: string;
  readonly name: string;
  readonly instructions: number;
}

/** Shares the kernels' exact count of instructions among their functions, by the run's samples. Largest first. */
export async function shareAmongKernels({ executable, profile, usage }: XsRun<unknown>): Promise<KernelShare[]> {
  const functions = await findFunctions(executable, [...profile.keys()]);
  const samplesOf = new Map<string, number>();
  let total = 0;
  [...profile.values()].forEach((samples, i) => {
    const symbol = functions[i].find((name) => KERNEL_SYMBOL.test(name));
    if (!symbol) return;
    samplesOf.set(symbol, (samplesOf.get(symbol) ?? 0) + samples);
    total += samples;
  });
  const shares = [...samplesOf].map(([symbol, samples]) => {
    const [, file, name] = (KERNEL_SYMBOL.exec(symbol) as string[]).map(unescape);
    return { file, name, instructions: (usage.kernelInstructions * samples) / total };
  });
  return shares.sort((a, b) => b.instructions - a.instructions);
}
