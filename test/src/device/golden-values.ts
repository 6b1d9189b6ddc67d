// What the golden files hold. They pin version 1 of each format: never change or remake them, only add others.
const probabilities = { wake: 0.1, light: 0.6, deep: 0.25, rem: 0.05 };
const unmeasured = { probabilities: null, breathingRate: null, heartRate: null, activity: null, quality: null, snoreS: null };

export const EPOCH = {
  index: 1000,
  stage: 'light',
  probabilities,
  changeProbability: 0.03,
  reason: null,
  breathingRate: 14.2,
  heartRate: 58.5,
  activity: 2,
  quality: 0.93,
  snoreS: 12,
};

export const RECORDS = [
  { type: 'boot', firstEpoch: 990, hasClock: false },
  { type: 'anchor', deviceS: 29_800, unixS: 1_767_650_400, utcOffsetMin: -300, isSet: true, stepS: -7 },
  { type: 'nightStart', firstEpoch: 1000, method: 'crf', isSimulated: true, findsEvents: true },
  { type: 'epoch', epoch: EPOCH },
  { type: 'event', event: { type: 'apnea', cause: 'central', startS: 30_012, durationS: 14 } },
  { type: 'epoch', epoch: { index: 1001, stage: 'unknown', reason: 'saturated', ...unmeasured } },
  { type: 'epoch', epoch: { ...EPOCH, index: 1002, stage: 'rem' } },
  {
    type: 'finalStages',
    firstEpoch: 1000,
    verdicts: [
      { stage: 'deep', probabilities },
      { stage: 'unknown', probabilities: null },
      { stage: 'sleep', probabilities: null },
    ],
  },
  { type: 'nightEnd', firstEpoch: 1000, epochCount: 3, method: 'crf', isVisit: true, cause: 'asked' },
];

export const SETTINGS = {
  alarm: { isEnabled: true, endMinute: 405, windowMin: 20, days: 0x3e },
  light: { wake: 40, light: 0, deep: 0, rem: 0, absent: 10 },
  noise: { wake: 30, light: 20, deep: 5, rem: 15, absent: 0 },
  switch: { wake: 100, light: 0, deep: 0, rem: 0, absent: 0 },
  bthome: { isEnabled: true, key: '000102030405060708090a0b0c0d0e0f' },
  zone: { utcOffsetMin: -300, changes: [{ atUnixS: 1_772_953_200, utcOffsetMin: -240 }] },
};
