import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../../src/client/input-error.js';

export interface Tool {
  readonly command: string;
  /** The command that installs it on Debian and Ubuntu. */
  readonly install: string;
}

export const C_COMPILER: Tool = { command: 'cc', install: 'sudo apt install gcc libc6-dev' };
export const RV32_COMPILER: Tool = {
  command: 'riscv64-unknown-elf-gcc',
  install: 'sudo apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf',
};
export const RV32_ADDR2LINE: Tool = {
  command: 'riscv64-unknown-elf-addr2line',
  install: 'sudo apt install binutils-riscv64-unknown-elf',
};
export const QEMU: Tool = { command: 'qemu-system-riscv32', install: 'sudo apt install qemu-system-misc' };
export const NPM: Tool = { command: 'npm', install: 'sudo apt install npm' };
export const TAR: Tool = { command: 'tar', install: 'sudo apt install tar' };
export const MKFIFO: Tool = { command: 'mkfifo', install: 'sudo apt install coreutils' };

export function missingTool(what: string, install: string): InputError {
  return new InputError(`${what} is missing. On Debian or Ubuntu, install it with: ${install}`);
}

export function findTool({ command, install }: Tool): string {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, command))
    .find(existsSync);
  if (!path) throw missingTool(command, install);
  return path;
}

/** Returns what the tool printed. */
export async function runTool(
  tool: Tool,
  args: readonly string[],
  options: { cwd?: string; input?: string } = {},
): Promise<string> {
  const running = promisify(execFile)(findTool(tool), args, { cwd: options.cwd, maxBuffer: 64 << 20 });
  running.child.stdin?.on('error', () => {}).end(options.input);
  try {
    return (await running).stdout;
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    throw new InputError(`${tool.command} failed: ${stderr?.trim() || message}`);
  }
}
