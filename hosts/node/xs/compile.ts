import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import { packagePath } from '../cli/package-root.js';
import { cached } from './cache.js';
import { C_COMPILER, missingTool, runTool, RV32_COMPILER, type Tool } from './tools.js';

/** `rv32imc` is the ESP32-C3's instruction set. `rv32imafc` stands in for the ESP32 and S3, which have an FPU. */
export const ISAS = ['rv32imafc', 'rv32imc'] as const;
export type Isa = (typeof ISAS)[number];
export type Target = 'native' | Isa;

export interface Compiler {
  readonly target: Target;
  readonly tool: Tool;
  readonly version: string;
  readonly flags: readonly string[];
}

export interface Sources {
  readonly name: string;
  readonly files: readonly string[];
  readonly includes: readonly string[];
  readonly flags?: readonly string[];
  /** Said on the standard error before a slow build. */
  readonly notice?: string;
}

const PICOLIBC = 'picolibc.specs';
const LINKER_SCRIPT = 'hosts/xs/rv32/memory.ld';

export function filesIn(folder: string, pattern = /\.[cS]$/): string[] {
  return readdirSync(folder)
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(folder, name));
}

export async function findCompiler(target: Target): Promise<Compiler> {
  const tool = target === 'native' ? C_COMPILER : RV32_COMPILER;
  const version = await runTool(tool, ['--version']);
  if (target === 'native') return { target, tool, version: `${version} ${process.arch}`, flags: ['-O1', '-ffp-contract=off'] };
  if (!isAbsolute(await runTool(tool, [`-print-file-name=${PICOLIBC}`]))) throw missingTool('picolibc for RISC-V', tool.install);
  const abi = target === 'rv32imafc' ? 'ilp32f' : 'ilp32';
  // The library's default build copies memory a byte at a time, which the ESP32's does not.
  const library = [`--specs=${PICOLIBC}`, '--picolibc-buildtype=release'];
  // Moddable builds for the ESP32 with -Os too.
  const flags = [...library, `-march=${target}`, `-mabi=${abi}`, '-Os', '-ffunction-sections', '-fdata-sections'];
  return { target, tool, version, flags };
}

/** Returns the object files. */
export async function compile(compiler: Compiler, { name, files, includes, flags = [], notice }: Sources): Promise<string[]> {
  const contents = [...files, ...includes.flatMap((folder) => filesIn(folder, /\.h$/))].flatMap((file) => [
    basename(file),
    readFileSync(file),
  ]);
  const args = [...compiler.flags, ...flags];
  const objects = await cached(`${name}-${compiler.target}`, [compiler.version, ...args, ...contents], async (folder) => {
    if (notice) console.error(`lullwave: ${notice}`);
    const waiting = [...files];
    const work = async (): Promise<void> => {
      for (let file = waiting.pop(); file; file = waiting.pop()) {
        await runTool(compiler.tool, [...args, ...includes.map((path) => `-I${path}`), '-c', file], { cwd: folder });
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
  });
  return filesIn(objects, /\.o$/);
}

/** Returns the executable. */
export async function link(compiler: Compiler, name: string, objects: readonly string[]): Promise<string> {
  const script = packagePath(LINKER_SCRIPT);
  const bareMetal = compiler.target === 'native' ? [] : ['-nostartfiles', '--oslib=semihost', '-T', script];
  const folder = await cached(`${name}-${compiler.target}`, [readFileSync(script), ...objects], async (draft) => {
    await runTool(compiler.tool, [...compiler.flags, ...bareMetal, ...objects, '-lm', '-o', join(draft, name)]);
  });
  return join(folder, name);
}
