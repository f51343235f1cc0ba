// Writes one key and its certificate as PKCS#12 (RFC 7292). The key never leaves the browser, which
// has the ciphers but not the format.
'use strict';

/** @type {(...parts: Uint8Array[]) => Uint8Array} */
function joined(...parts) {
  return Uint8Array.from(parts.flatMap((part) => [...part]));
}

/** @type {(tag: number, ...parts: Uint8Array[]) => Uint8Array} */
function der(tag, ...parts) {
  const body = joined(...parts);
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return joined(Uint8Array.of(tag, ...length), body);
}

/** @type {(dotted: string) => Uint8Array} */
function oid(dotted) {
  const [first, second, ...rest] = dotted.split('.').map(Number);
  /** @type {(arc: number, more: number) => number[]} */
  const digits = (arc, more) => [...(arc > 127 ? digits(arc >> 7, 128) : []), arc & 127 | more];
  return der(6, Uint8Array.from([first * 40 + second, ...rest].flatMap((arc) => digits(arc, 0))));
}

/** @type {(number: number) => Uint8Array} */
function integer(number) {
  const bytes = [number & 255];
  for (let rest = number >> 8; rest > 0 || bytes[0] > 127; rest >>= 8) bytes.unshift(rest & 255);
  return der(2, Uint8Array.from(bytes));
}

/**
 * The MAC's key, by the RFC's appendix B.2 with SHA-256.
 * @type {(passphrase: string, salt: Uint8Array, rounds: number) => Promise<CryptoKey>}
 */
async function macKey(passphrase, salt, rounds) {
  /** @type {(bytes: Uint8Array) => Uint8Array} */
  const filled = (bytes) => Uint8Array.from(
      {length: Math.ceil(bytes.length / 64) * 64}, (_, i) => bytes[i % bytes.length]);
  const units = `${passphrase}\0`.split('').map((unit) => unit.charCodeAt(0));
  const wide = Uint8Array.from(units.flatMap((unit) => [unit >> 8, unit & 255]));
  let digest = joined(new Uint8Array(64).fill(3), filled(salt), filled(wide));
  for (let round = 0; round < rounds; ++round)
    digest = new Uint8Array(await crypto.subtle.digest('SHA-256', digest));
  return crypto.subtle.importKey('raw', digest, {name: 'HMAC', hash: 'SHA-256'}, false, ['sign']);
}

/**
 * @type {(certificate: Uint8Array, pkcs8: Uint8Array, passphrase: string) => Promise<Uint8Array>}
 */
async function pkcs12(certificate, pkcs8, passphrase) {
  // Each round of the MAC's key is a call of its own, so it gets fewer.
  const [keyRounds, macRounds] = [600000, 100000];
  /** @type {(...parts: Uint8Array[]) => Uint8Array} */
  const sequence = (...parts) => der(0x30, ...parts);
  /** @type {(bytes: Uint8Array) => Uint8Array} */
  const octets = (bytes) => der(4, bytes);
  /** @type {(kind: string, value: Uint8Array, ...more: Uint8Array[]) => Uint8Array} */
  const tagged = (kind, value, ...more) =>
      sequence(oid(`1.2.840.113549.1.${kind}`), der(0xa0, value), ...more);
  const [salt, iv, macSalt, id] =
      [0, 1, 2, 3].map(() => crypto.getRandomValues(new Uint8Array(16)));

  const secret = await crypto.subtle.importKey(
      'raw', new TextEncoder().encode(passphrase), 'PBKDF2', false, ['deriveKey']);
  const key = await crypto.subtle.deriveKey(
      {name: 'PBKDF2', hash: 'SHA-256', salt, iterations: keyRounds}, secret,
      {name: 'AES-CBC', length: 256}, false, ['encrypt']);
  const sealed = new Uint8Array(await crypto.subtle.encrypt({name: 'AES-CBC', iv}, key, pkcs8));
  const pbkdf2 = sequence(
      oid('1.2.840.113549.1.5.12'),
      sequence(octets(salt), integer(keyRounds), sequence(oid('1.2.840.113549.2.9'), der(5))));
  const pbes2 = sequence(
      oid('1.2.840.113549.1.5.13'),
      sequence(pbkdf2, sequence(oid('2.16.840.1.101.3.4.1.42'), octets(iv))));

  // Java pairs a key with its certificate by this localKeyId.
  const pairing = der(0x31, sequence(oid('1.2.840.113549.1.9.21'), der(0x31, octets(id))));
  const certificateBag = tagged('12.10.1.3', tagged('9.22.1', octets(certificate)), pairing);
  const keyBag = tagged('12.10.1.2', sequence(pbes2, octets(sealed)), pairing);
  const safe =
      sequence(...[certificateBag, keyBag].map((bag) => tagged('7.1', octets(sequence(bag)))));

  const mac = new Uint8Array(
      await crypto.subtle.sign('HMAC', await macKey(passphrase, macSalt, macRounds), safe));
  const sha256 = sequence(oid('2.16.840.1.101.3.4.2.1'), der(5));
  return sequence(
      integer(3), tagged('7.1', octets(safe)),
      sequence(sequence(sha256, octets(mac)), octets(macSalt), integer(macRounds)));
}
