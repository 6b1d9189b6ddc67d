// What a device's status means for one image, in words. Also runs in browsers.
import { compareVersions } from '../../protocol/update/image.js';
import type { UpdateStatus } from './client.js';
import type { ImageInfo } from './inspect.js';

export type Outcome = 'not-installed' | 'uploaded' | 'pending' | 'trial' | 'installed' | 'rolled-back';

const FAILURES = new Map([
  ['sampling', 'no samples came from the radar'],
  ['kernels', 'its signal processing did not run'],
  ['log', 'it could not read the stored nights'],
  ['ble', 'Bluetooth did not start'],
  ['key', 'it has no public key, so it could never be updated'],
  ['interrupted', 'it crashed, hung or lost power before its self-test ended'],
]);

/** `trial` and `pending` are not final: ask again. */
export function outcomeOf(status: UpdateStatus, hash: string): Outcome {
  const isIdleNews = status.state === 'uploaded' || status.state === 'pending' || status.state === 'rolled-back';
  if (isIdleNews && status.idleHash === hash) return status.state;
  if (status.hash !== hash) return 'not-installed';
  return status.state === 'trial' ? 'trial' : 'installed';
}

/** Completes "It was rolled back because …". */
export function explainFailure(failure: string): string {
  return failure
    .split(',')
    .map((part) => FAILURES.get(part) ?? `its ${part} test failed`)
    .join(' and ');
}

/** Why the device would refuse the image, if that is known before the slow upload. The device still does its own checks. */
export function foreseeRefusal(status: UpdateStatus, image: ImageInfo): string | undefined {
  if (status.keyHash === undefined) return 'this device was built without a public key, so it takes no updates';
  if (image.keyHash === null) return 'the image is not signed';
  if (image.keyHash !== status.keyHash) return 'the image is signed with another key';
  if (image.chip !== status.chip) return `the image is for ${image.chip}, and this device is ${status.chip}`;
  if (image.board !== status.board) return `the image is for board ${image.board ?? 'unknown'}, not ${status.board}`;
  const isOlder = compareVersions(image.version, status.version) < 0;
  return isOlder ? `version ${image.version} is older than the running ${status.version}` : undefined;
}
