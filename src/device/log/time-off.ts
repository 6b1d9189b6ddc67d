import { END_ABSENT_EPOCHS, END_UNSEEN_EPOCHS } from '../night/tracker.js';

/**
 * Whether a night ended while the device was off for a measured time. The bed is taken to have stayed empty if it was
 * empty at the cut; otherwise the time counts as missing signal. The device and the phone both use this rule.
 */
export function endedWhileOff(emptyEpochs: number, offEpochs: number): boolean {
  return offEpochs >= END_UNSEEN_EPOCHS || (emptyEpochs > 0 && emptyEpochs + offEpochs >= END_ABSENT_EPOCHS);
}
