// Makes RSA keys in the browser. A private key goes into a file on the user's disk, and nowhere
// else.
'use strict';

/** @type {(label: string, der: Uint8Array) => string} */
function pem(label, der) {
  const lines = btoa(String.fromCharCode(...der)).replace(/.{1,64}/g, '$&\n');
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

/** @type {() => Promise<{publicPem: string, privatePem: string, pkcs8: Uint8Array}>} */
async function makeKey() {
  const pair = await crypto.subtle.generateKey(
      {
        name: 'RSASSA-PKCS1-v1_5',
        modulusLength: 2048,
        publicExponent: new Uint8Array([1, 0, 1]),
        hash: 'SHA-256'
      },
      true, ['sign']);
  const spki = new Uint8Array(await crypto.subtle.exportKey('spki', pair.publicKey));
  const pkcs8 = new Uint8Array(await crypto.subtle.exportKey('pkcs8', pair.privateKey));
  // caGrid's clients read only PKCS#1, which is all that follows the 26 bytes of this header.
  return {
    publicPem: pem('PUBLIC KEY', spki),
    privatePem: pem('RSA PRIVATE KEY', pkcs8.slice(26)),
    pkcs8
  };
}

/** @type {(place: Element, name: string, content: string|Uint8Array, advice: string) => void} */
function offerFile(place, name, content, advice) {
  const link = document.createElement('a');
  const type = name.endsWith('.p12') ? 'application/x-pkcs12' : 'application/x-pem-file';
  link.href = URL.createObjectURL(new Blob([content], {type}));
  link.download = link.textContent = name;
  place.setAttribute('role', 'status');
  place.replaceChildren('Your browser is saving ', link, `. ${advice}`);
  link.click();
}

/** @type {(form: HTMLFormElement, place: Element) => Promise<void>} */
async function fetchCredential(form, place) {
  // These two have no name, and so are not sent.
  const [passphrase, again] = [...form.querySelectorAll('input[data-passphrase]')].map(
      (input) => /** @type {HTMLInputElement} */ (input).value);
  if (passphrase !== again) throw new Error('The two passphrases differ.');
  const key = await makeKey();
  const fields = new FormData(form);
  fields.set('public_key', key.publicPem);
  const reply = await fetch(form.action, {method: 'POST', body: fields});
  const text = await reply.text();
  if (!text.startsWith('-----BEGIN CERTIFICATE-----')) {
    const page = new DOMParser().parseFromString(text, 'text/html');
    throw new Error(page.querySelector('[role=alert]')?.textContent ?? 'You have been signed out.');
  }
  if (passphrase) {
    const certificate = Uint8Array.from(atob(text.split('-----')[2]), (c) => c.charCodeAt(0));
    return offerFile(
        place, 'credential.p12', await pkcs12(certificate, key.pkcs8, passphrase),
        'A browser or a Java program can import it with that passphrase.');
  }
  offerFile(
      place, 'credential.pem', text + key.privatePem,
      'Close it to other users with chmod 600, and name it in X509_USER_PROXY.');
}

/** @type {(form: HTMLFormElement, place: Element) => Promise<void>} */
async function fillHostKey(form, place) {
  const key = await makeKey();
  const field = form.querySelector('textarea');
  if (field) field.value = key.publicPem;
  offerFile(place, 'hostkey.pem', key.privatePem, 'Keep it safe: there is no other copy.');
}

for (const button of document.querySelectorAll('button[data-key]')) {
  const form = button.closest('form');
  const place = form?.querySelector('[data-outcome]');
  if (!form || !place) continue;
  const step = button.getAttribute('data-key') === 'host' ? fillHostKey : fetchCredential;
  button.addEventListener('click', (event) => {
    event.preventDefault();
    step(form, place).catch((/** @type {Error} */ error) => {
      place.setAttribute('role', 'alert');
      place.textContent = error.message;
    });
  });
}
