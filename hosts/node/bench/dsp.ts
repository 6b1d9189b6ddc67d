import { ISAS } from '../xs/compile.js';
import { compareWithCmsis } from './cmsis.js';
import { count, forEachOf, type Section } from './section.js';

const MOST_RATIO = 1;
/** A different order of rounding alone gives about 1 ppm. */
const MOST_DIFFERENCE_PPM = 10;

export const benchDsp: Section = async () => {
  const figures = await forEachOf(ISAS, compareWithCmsis);
  const jobs = Object.values(figures).flat();
  const rows = figures.rv32imafc.map(({ job, unit }, i) => [
    `${job}, for each ${unit}`,
    ...ISAS.map((isa) => figures[isa][i]).flatMap(({ ours, cmsis }) => [count(ours), count(cmsis), (ours / cmsis).toFixed(2)]),
  ]);
  return {
    title: "Instructions beside CMSIS-DSP's portable C: the same noise, in one program under QEMU",
    figures,
    table: [['', ...ISAS.flatMap((isa) => [`ours, ${isa}`, 'CMSIS', 'ratio'])], ...rows],
    budgets: [
      {
        name: 'FIR, FFT and atan2 over CMSIS-DSP',
        value: Math.max(...jobs.map(({ ours, cmsis }) => ours / cmsis)),
        limit: MOST_RATIO,
        unit: 'x',
      },
      {
        name: 'their results apart',
        value: Math.max(...jobs.map((job) => job.differencePpm)),
        limit: MOST_DIFFERENCE_PPM,
        unit: 'ppm',
      },
    ],
  };
};
