import { SingleBar } from 'cli-progress';

const STEPS = 1000;

/** Runs a job with a progress bar on stderr, if that is a terminal. The bar leaves no trace. */
export async function withProgress<Result>(
  label: string,
  job: (onProgress?: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return job();
  // The job holds the event loop, so that Ctrl-C could not restore a hidden cursor or switched-off line wrapping.
  const bar = new SingleBar({ format: `${label} [{bar}] {percentage}%`, barsize: 30, clearOnComplete: true, linewrap: true });
  try {
    // It starts with the first report, so that what the job prints while it prepares stays readable.
    return await job((share) => {
      if (!bar.isActive) bar.start(STEPS, 0);
      bar.update(Math.floor(share * STEPS));
    });
  } finally {
    bar.stop();
  }
}
