import { Size } from '../../../../asm/interface/layout.js';
import { CandidateField, SoundReport } from '../../../../asm/interface/sound-features.js';

/** Every candidate and the first epoch's report, to the last bit. */
export default function run(host, samples) {
  const sound = host.loadKernels('sound');
  const kernels = sound.exports;
  const floatsAt = (address, count) => {
    const values = new Float32Array(count);
    sound.read(address, values);
    return Array.from(values);
  };
  const candidates = [];
  kernels.startSound();
  for (let first = 0; first < samples.length; first += Size.InputFloats) {
    const piece = samples.subarray(first, first + Size.InputFloats);
    sound.write(kernels.inputAddress(), piece);
    if (kernels.pushSound(piece.length) > candidates.length)
      candidates.push(floatsAt(kernels.candidateAddress(), CandidateField.End));
  }
  return { candidates, status: kernels.closeSound(0), report: floatsAt(kernels.reportAddress(), SoundReport.End) };
}
