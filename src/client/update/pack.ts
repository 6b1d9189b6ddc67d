// Wraps an ESP-IDF application in a signed MCUboot image. Also runs in browsers.
import { concat, fromAscii, pack, viewOf } from '../../protocol/bytes.js';
import { NAME_BYTES, readApplication } from '../../protocol/update/application.js';
import { sha256 } from '../../protocol/update/bytes.js';
import { compareVersions, IMAGE_HEADER_BYTES, IMAGE_MAGIC, Tlv } from '../../protocol/update/image.js';
import { InputError } from '../input-error.js';
import { findLoadError } from './esp-image.js';
import { CRYPTOGRAPHY } from './cryptography.js';
import { asInputError } from './inspect.js';

export interface SigningKey {
  /** DER, as in a PUBLIC KEY file. */
  readonly publicKey: Uint8Array;
  /** ECDSA with SHA-256; returns DER. */
  sign(message: Uint8Array): Uint8Array;
}

export interface Release {
  readonly version: string;
  readonly board: string;
}

/** Magic, load address, the sizes of header, signed TLVs and payload, flags, the version's four parts, padding. */
const HEADER_LAYOUT = [4, 4, 2, 2, 4, 4, 1, 1, 2, 4, 4];
const TLV_LAYOUT = [2, 2];
const VERSION_LIMITS = [0xff, 0xff, 0xffff, 0xffffffff];

export function parseVersion(version: string): number[] {
  const parts = /^(\d+)\.(\d+)\.(\d+)(?:\+(\d+))?$/
    .exec(version)
    ?.slice(1)
    .map((part) => Number(part ?? 0));
  if (!parts || parts.some((part, i) => part > VERSION_LIMITS[i]) || version.length >= NAME_BYTES) {
    throw new InputError(`the version ${JSON.stringify(version)} is not like 1.2.3 or 1.2.3+4, up to 255.255.65535`);
  }
  return parts;
}

function area(magic: Tlv, ...entries: [Tlv, Uint8Array][]): Uint8Array {
  const body = concat(entries.map(([type, value]) => pack(TLV_LAYOUT, [type, value.length], value)));
  return pack(TLV_LAYOUT, [magic, 4 + body.length], body);
}

/** Signs any payload, without checking it. */
export function wrapPayload(payload: Uint8Array, key: SigningKey, { version, board }: Release): Uint8Array {
  const signedTlvs = area(Tlv.SignedArea, [Tlv.Board, fromAscii(board)]);
  const sizes = [IMAGE_HEADER_BYTES, signedTlvs.length, payload.length];
  const header = pack(HEADER_LAYOUT, [IMAGE_MAGIC, 0, ...sizes, 0, ...parseVersion(version), 0]);
  const signed = concat([header, payload, signedTlvs]);
  const proof: [Tlv, Uint8Array][] = [
    [Tlv.Hash, sha256(CRYPTOGRAPHY, signed)],
    [Tlv.KeyHash, sha256(CRYPTOGRAPHY, key.publicKey)],
    [Tlv.Signature, key.sign(signed)],
  ];
  return concat([signed, area(Tlv.PlainArea, ...proof)]);
}

/** The version and board come from the application's label. `stated` must agree with it, and is required if there is none. */
export function packImage(application: Uint8Array, key: SigningKey, stated: Partial<Release> = {}): Uint8Array {
  if (application.length >= 4 && viewOf(application).getUint32(0, true) === IMAGE_MAGIC) {
    throw new InputError('this is an update image already; pack takes the application that the build made');
  }
  const label = asInputError(() => readApplication(application));
  const loadError = findLoadError((at, length) => application.subarray(at, at + length), application.length);
  if (loadError) throw new InputError(`the application would not boot: ${loadError}`);

  const { version = label.version, board = label.board } = stated;
  if (version === undefined || board === undefined) {
    throw new InputError('the application does not name its version and board; give --version and --board');
  }
  parseVersion(version);
  if (!/^[ -~]{1,31}$/.test(board)) throw new InputError("a board's name has 1 to 31 ASCII characters");
  if (label.board !== undefined && board !== label.board) {
    throw new InputError(`the application was built for board ${label.board}, not ${board}`);
  }
  if (label.version !== undefined && compareVersions(version.split('+')[0], label.version.split('+')[0]) !== 0) {
    throw new InputError(`the application was built as version ${label.version}, not ${version}`);
  }
  return wrapPayload(application, key, { version, board });
}
