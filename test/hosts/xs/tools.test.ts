import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { cached } from '../../../hosts/node/xs/cache.js';
import { needsTool, root } from '../../support/needs.js';
import { scratchFolder } from '../../support/scratch.js';

function bench(args, env) {
  return spawnSync(process.execPath, [join(root, 'dist/cli.js'), 'bench', ...args], {
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

test('a missing tool is named with the command that installs it', () => {
  const PATH = scratchFolder();
  const { status, stdout, stderr } = bench(['methods', 'heap', 'dsp', '--json'], { PATH });
  assert.equal(status, 1);
  assert.match(stderr, /methods: qemu-system-riscv32 is missing.*sudo apt install qemu-system-misc\n/);
  assert.match(stderr, /heap: cc is missing.*sudo apt install gcc/);
  assert.match(JSON.parse(stdout).sections.dsp.error, /riscv64-unknown-elf-gcc is missing.*picolibc-riscv64-unknown-elf/);
});

test('without pip, the comparison says what it lacks', (t) => {
  const compiler = needsTool(t, 'riscv64-unknown-elf-gcc');
  if (!compiler) return;
  const PATH = scratchFolder();
  symlinkSync(compiler, join(PATH, 'riscv64-unknown-elf-gcc'));
  const { stderr } = bench(['dsp'], { PATH, LULLWAVE_CACHE: scratchFolder() });
  assert.match(stderr, /pip, which fetches CMSIS-DSP.*sudo apt install python3-pip/);
});

test('the cache builds once for the same inputs, and keeps nothing of a failed build', async (t) => {
  const cache = scratchFolder();
  const before = process.env.LULLWAVE_CACHE;
  process.env.LULLWAVE_CACHE = cache;
  t.after(() => (process.env.LULLWAVE_CACHE = before ?? ''));
  let builds = 0;
  const build = async (folder) => writeFileSync(join(folder, 'made'), String(++builds));
  await assert.rejects(
    cached('part', ['a'], () => Promise.reject(new Error('broken'))),
    /broken/,
  );
  assert.deepEqual(readdirSync(cache), []);

  const [first, second] = await Promise.all([cached('part', ['a', 'b'], build), cached('part', ['a', 'b'], build)]);
  assert.deepEqual([second, builds], [first, 1]);
  assert.notEqual(await cached('part', ['ab'], build), first);
});

test('processes that build at once get one whole result, even after one was killed in mid-build', async () => {
  const env = { ...process.env, LULLWAVE_CACHE: scratchFolder() };
  const run = (ending) => {
    const script = `
      import { writeFileSync } from 'node:fs';
      import { cached } from './hosts/node/xs/cache.ts';
      console.log(await cached('part', ['a'], async (folder) => {
        writeFileSync(folder + '/first', String(process.pid));
        await new Promise((resolve) => setTimeout(resolve, 300));
        ${ending};
      }));`;
    return promisify(execFile)(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], { cwd: root, env });
  };
  await assert.rejects(run(`process.kill(process.pid, 'SIGKILL')`));
  const runs = await Promise.all([1, 2, 3].map(() => run(`writeFileSync(folder + '/last', String(process.pid))`)));
  const [folder, ...others] = new Set(runs.map(({ stdout }) => stdout.trim()));
  assert.deepEqual(others, []);
  assert.equal(readFileSync(join(folder, 'last'), 'utf8'), readFileSync(join(folder, 'first'), 'utf8'));
  assert.ok(!existsSync(`${folder}.lock`));
});
