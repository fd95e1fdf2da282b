// Requests to `glow75 serve`.

import { toast, wordsOf } from "./dom.js";

const TOKEN_KEY = "glow75-token";

/** Says "change" when the user has changed something on the server. */
export const changes = new EventTarget();

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} token */
export function rememberToken(token) {
  localStorage.setItem(TOKEN_KEY, token.trim());
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body] A file, or anything else as JSON.
 * @param {number} [patienceMs]
 */
export async function request(method, path, body, patienceMs) {
  const headers = new Headers();
  const token = localStorage.getItem(TOKEN_KEY);
  // A header holds bytes, one to a character.
  if (token)
    headers.set("Authorization", `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}`);
  if (body && !(body instanceof Blob)) headers.set("Content-Type", "application/json");
  const response = await fetch(`api/${path}`, {
    method,
    headers,
    body: body instanceof Blob ? body : JSON.stringify(body),
    signal: patienceMs ? AbortSignal.timeout(patienceMs) : null,
  }).catch(() => {
    throw new Error("the server does not answer");
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  throw new Refusal(answer.error, response.status);
}

/**
 * @param {string} path
 * @param {number} [patienceMs]
 */
export async function get(path, patienceMs) {
  return (await request("GET", path, undefined, patienceMs)).json();
}

/**
 * Carries out a wish of the user, and tells them if it fails.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<boolean>} Whether it worked.
 */
export async function act(method, path, body) {
  try {
    await request(method, path, body);
    return true;
  } catch (error) {
    toast(wordsOf(error), "bad");
    return false;
  } finally {
    changes.dispatchEvent(new Event("change"));
  }
}

/** @param {number} ms */
export function pause(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
