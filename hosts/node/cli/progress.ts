import { SingleBar } from 'cli-progress';

const STEPS = 1000;

/** Runs a job with a progress bar on stderr, if that is a terminal. The bar leaves no trace. */
export async function withProgress<Result>(
  label: string,
  job: (onProgress?: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return job();
  // The job blocks the event loop, so Ctrl-C could not restore the terminal. Leave the cursor and line wrapping on.
  const bar = new SingleBar({ format: `${label} [{bar}] {percentage}%`, barsize: 30, clearOnComplete: true, linewrap: true });
  try {
    // The bar starts at the first progress report, so that it does not overwrite what the job prints before that.
    return await job((share) => {
      if (!bar.isActive) bar.start(STEPS, 0);
      bar.update(Math.floor(share * STEPS));
    });
  } finally {
    bar.stop();
  }
}
