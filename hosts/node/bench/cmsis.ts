import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../cli/package-root.js';
import { unpacked, type SourceArchive } from '../xs/archives.js';
import { compileKernels, compileTarget } from '../xs/build-host.js';
import { compile, filesIn, findCompiler, link, type Isa } from '../xs/compile.js';
import { Guest } from '../xs/guest.js';
import { missingTool, runTool, type Tool } from '../xs/tools.js';

export interface DspJob {
  readonly job: string;
  readonly unit: string;
  /** Instructions for one unit. */
  readonly ours: number;
  readonly cmsis: number;
  /** The largest difference between the results, in millionths of the largest value. */
  readonly differencePpm: number;
}

const PYTHON: Tool = { command: 'python3', install: 'sudo apt install python3-pip' };
const SHA256 = '307d32298faa7c58db912851027fce35f886fec7eb1a27c4b309ce1a97f47519';

const CMSIS: SourceArchive = {
  name: 'cmsisdsp',
  title: 'CMSIS-DSP (the source of cmsisdsp 1.10.3, from PyPI)',
  sha256: SHA256,
  async download(folder) {
    await runTool(PYTHON, ['-m', 'pip', '--version']).catch(() => {
      throw missingTool('pip, which fetches CMSIS-DSP for the comparison,', PYTHON.install);
    });
    // pip runs a source package's set-up script to read its version, so it must check the hash first.
    const requirements = join(folder, 'requirements.txt');
    writeFileSync(requirements, `cmsisdsp==1.10.3 --hash=sha256:${SHA256}\n`);
    await runTool(PYTHON, [
      '-m',
      'pip',
      'download',
      '--quiet',
      '--no-deps',
      '--no-binary=cmsisdsp',
      '-r',
      requirements,
      '-d',
      folder,
    ]);
    rmSync(requirements);
  },
};

const CMSIS_FILES = [
  ...[
    'FilteringFunctions/arm_fir_decimate_f32',
    'FilteringFunctions/arm_fir_decimate_init_f32',
    'FastMathFunctions/arm_atan2_f32',
  ],
  ...['TransformFunctions/arm_cfft_f32', 'TransformFunctions/arm_cfft_radix8_f32', 'TransformFunctions/arm_bitreversal2'],
  ...['CommonTables/arm_common_tables', 'CommonTables/arm_const_structs'],
];
/** The options that its makers advise for speed. They let it fuse multiplies and adds, which our kernels may not. */
const CMSIS_FLAGS = ['-O3', '-ffast-math', '-DARM_MATH_LOOPUNROLL', '-D__GNUC_PYTHON__'];

async function buildComparison(isa: Isa): Promise<string> {
  const compiler = await findCompiler(isa);
  const cmsis = await unpacked(CMSIS);
  const cmsisIncludes = [join(cmsis, 'Include'), join(cmsis, 'PrivateInclude')];
  const ourIncludes = ['dist/xs/bench', 'hosts/xs/kernels', 'hosts/xs/engine', 'hosts/xs/rv32'].map((path) => packagePath(path));
  const files = CMSIS_FILES.map((name) => join(cmsis, `Source/${name}.c`));
  return link(compiler, 'dsp', [
    ...(await compile(compiler, { name: 'cmsis', files, includes: cmsisIncludes, flags: CMSIS_FLAGS })),
    ...(await compile(compiler, {
      name: 'dsp-jobs',
      files: filesIn(packagePath('hosts/xs/bench')),
      includes: [...cmsisIncludes, ...ourIncludes],
      flags: ['-O2', '-D__GNUC_PYTHON__'],
    })),
    ...(await compileKernels(compiler, packagePath('dist/xs/bench'))),
    ...(await compileTarget(compiler)),
  ]);
}

/** Runs our FIR, FFT and atan2 beside CMSIS-DSP's portable C, in one program on one core. */
export async function compareWithCmsis(isa: Isa): Promise<DspJob[]> {
  const guest = new Guest(isa, await buildComparison(isa));
  try {
    const jobs: (Omit<DspJob, 'cmsis'> & { units: number; theirs: number })[] = JSON.parse(guest.readFrame().toString());
    return jobs.map(({ units, ours, theirs, ...job }) => ({ ...job, ours: ours / units, cmsis: theirs / units }));
  } finally {
    guest.close();
  }
}
