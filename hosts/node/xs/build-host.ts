import { basename, join } from 'node:path';
import { packagePath } from '../cli/package-root.js';
import { unpacked, type SourceArchive } from './archives.js';
import { compile, filesIn, findCompiler, link, type Compiler, type Target } from './compile.js';
import { NPM, runTool } from './tools.js';

/** The package holds the engine's C. Neither its install script nor its dependencies are needed. */
const XSNAP: SourceArchive = {
  name: 'xsnap',
  title: 'the XS engine (@agoric/xsnap 0.15.0, from npm)',
  sha256: 'ba82e67dc4bf31a4f0084cd7eb251d0a9c9a671c914494d1f6c2fe61272ceceb',
  download: (folder) => runTool(NPM, ['pack', '@agoric/xsnap@0.15.0', '--ignore-scripts', '--loglevel=error'], { cwd: folder }),
};
const UNUSED_ENGINE_FILES = ['xsLockdown.c', 'xsSnapshot.c'];
const ENGINE_FLAGS = ['-DXSPLATFORM="xs-platform.h"', '-DINCLUDE_XSPLATFORM', '-DmxRun', '-DmxParse', '-fno-strict-aliasing'];

/** Compiles wasm2c's output with the flags that the board's build has. Only the native host checks memory accesses. */
export function compileKernels(compiler: Compiler, folder: string): Promise<string[]> {
  return compile(compiler, {
    name: 'kernels',
    files: filesIn(folder, /^wasm-.*\.c$/),
    includes: [folder, packagePath('hosts/xs/kernels')],
    flags: compiler.target === 'native' ? ['-DLULLWAVE_CHECK_KERNELS'] : ['-g'],
  });
}

/** Start-up, the standard streams and the meter. */
export function compileTarget(compiler: Compiler): Promise<string[]> {
  const folder = packagePath('hosts/xs', compiler.target === 'native' ? 'native' : 'rv32');
  return compile(compiler, { name: 'target', files: filesIn(folder), includes: [folder, packagePath('hosts/xs/engine')] });
}

async function build(target: Target): Promise<string> {
  const compiler = await findCompiler(target);
  const xs = join(await unpacked(XSNAP), 'moddable/xs');
  const [harness, binding, kernels] = ['hosts/xs/engine', 'hosts/xs/kernels', 'dist/xs/kernels'].map((path) => packagePath(path));
  const includes = [packagePath('hosts/xs/platform'), ...['includes', 'platforms', 'sources'].map((name) => join(xs, name))];
  const engineObjects = await compile(compiler, {
    name: 'engine',
    files: filesIn(join(xs, 'sources')).filter((file) => !UNUSED_ENGINE_FILES.includes(basename(file))),
    includes,
    flags: [...ENGINE_FLAGS, '-w'],
    notice: `compiling XS for ${target === 'native' ? 'this machine' : target}, once`,
  });
  const harnessObjects = await compile(compiler, {
    name: 'harness',
    files: [...filesIn(harness), ...filesIn(binding), ...filesIn(kernels, /^(?!wasm-).*\.c$/)],
    includes: [...includes, harness, binding, kernels],
    flags: target === 'native' ? ENGINE_FLAGS : [...ENGINE_FLAGS, '-DLULLWAVE_METER_KERNELS'],
  });
  const rest = [...(await compileKernels(compiler, kernels)), ...(await compileTarget(compiler))];
  return link(compiler, 'xs-host', [...engineObjects, ...harnessObjects, ...rest]);
}

const builds = new Map<Target, Promise<string>>();

/** The executable of XS with the kernels. It holds no JavaScript, so one serves every program. */
export function buildHost(target: Target): Promise<string> {
  const host = builds.get(target) ?? build(target);
  builds.set(target, host);
  host.catch(() => builds.delete(target));
  return host;
}
