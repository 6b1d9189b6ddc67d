// What the module adds to an epoch's breathing analysis.
import { BreathingFeature } from '../interface/breathing-features';
import { Status } from '../interface/layout';
import { feature, setFeature } from '../state/io';
import { steadyRate } from './rhythm';
import { isFromModule, isSmoothed, judgeEmptyBed } from './sight';
import { updateTrust } from './trust';

/** Takes the status that the waveform alone gives, and returns the epoch's. It changes nothing for another sensor. */
export function closeModuleEpoch(epoch: i32, status: Status): Status {
  if (!isFromModule()) return status;
  updateTrust(epoch);
  if (status == Status.Usable && isNaN(feature(BreathingFeature.Rate))) setFeature(BreathingFeature.Rate, steadyRate(epoch));
  // The module's filter has taken out the noise that quality is measured against.
  if (isSmoothed()) setFeature(BreathingFeature.Quality, NaN);
  return judgeEmptyBed(epoch, status);
}
