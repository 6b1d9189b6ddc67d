// The browser's id for a device changes each time the app starts, so a device is known by what it says about itself.

/** The advertised name ends in part of the serial number, except while the device broadcasts to Home Assistant. */
const OWN_NAME = /^Lullwave \w+$/;

export interface Identity {
  /** The first release's firmware sends none. */
  readonly deviceId?: number;
  /** Changes when the device is erased. */
  readonly logId?: number;
  readonly name?: string;
}

export const isOwnName = (name: string | undefined): boolean => OWN_NAME.test(name ?? '');

/** True only where it is certain. */
export function isAnotherDevice(known: Identity, met: Identity): boolean {
  if (known.deviceId !== undefined && met.deviceId !== undefined) return known.deviceId !== met.deviceId;
  if (known.logId !== undefined && known.logId === met.logId) return false;
  return isOwnName(known.name) && isOwnName(met.name) && known.name !== met.name;
}
