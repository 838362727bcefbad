// Dash neither retries a callback nor stops one that is out of date. This wrapper of fetch does both.
import { update } from "./dash.js";

const FIRST_BYTE_MS = 15000;
const UPLOAD_MS = 250000;
const SILENCE_MS = 15000;
const RETRY_MS = [150, 500, 1000, 2000, 3000];
const UNREACHABLE = "The server cannot be reached. Your settings are kept; trying again…";
const BUSY = "The server is busy with other long calculations. Trying again…";
const DONE = '{"done":true';
const UPLOADING = "reading.data";
export const DRAWING = '{"chart":["ALL"]}';

const send = window.fetch.bind(window);
/** @type {Map<string, AbortController>} */
const claims = new Map();

/** Stops whichever request was making this output. @param {string} output */
export function claim(output) {
  const controller = new AbortController();
  claims.get(output)?.abort();
  claims.set(output, controller);
  return controller.signal;
}

export function dropRequestsOfThisPage() {
  for (const [output, controller] of claims) if (output !== UPLOADING) controller.abort();
}

/** @param {string} text */
const say = (text) => update("connection", { children: text });

/** @param {Response} response @param {() => void} heard */
async function* lines(response, heard) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    heard();
    const whole = (rest + part.value).split("\n");
    rest = whole.pop() ?? "";
    yield* whole.filter(Boolean);
  }
}

/** One whole answer, or the lines of a stream, which starts again if it breaks.
 * @param {string} url @param {RequestInit} options @param {AbortSignal} cancelled
 * @returns {AsyncGenerator<Response | string>} */
async function* replies(url, options, cancelled) {
  for (let failures = 0; !cancelled.aborted; failures++) {
    const attempt = new AbortController();
    const stop = (cancelled.onabort = () => attempt.abort());
    let watchdog = setTimeout(stop, String(options.body).length > 1e5 ? UPLOAD_MS : FIRST_BYTE_MS * (1 + failures));
    const heard = () => (clearTimeout(watchdog), (watchdog = setTimeout(stop, SILENCE_MS)));
    let trouble = failures ? UNREACHABLE : "";
    try {
      const response = await send(url, { ...options, signal: attempt.signal });
      if (response.headers.get("Content-Type")?.includes("ndjson")) {
        for await (const line of lines(response, heard)) {
          if (line.includes('"sideUpdate":{"connection"')) trouble = BUSY;
          if (trouble === BUSY || cancelled.aborted) break;
          if (line.startsWith(DONE) || line.includes('"figure"')) say("");
          yield line;
          if (line.startsWith(DONE)) return;
        }
      } else if (![429, 502, 503, 504].includes(response.status)) {
        const whole = new Response((await response.text()) || null, response);
        say("");
        return yield whole;
      } else if (response.headers.has("Retry-After")) trouble = BUSY;
    } catch {
      // Cut off, silent or cancelled.
    } finally {
      clearTimeout(watchdog);
    }
    if (cancelled.aborted) return;
    if (trouble) say(trouble);
    await new Promise((resume) => setTimeout(resume, RETRY_MS[Math.min(failures, RETRY_MS.length - 1)] * (0.75 + Math.random() / 2)));
  }
}

/** @param {string} first @param {AsyncGenerator<Response | string>} rest */
function streamOf(first, rest) {
  const body = new ReadableStream({
    async start(stream) {
      let last = first;
      stream.enqueue(`${first}\n`);
      for await (const line of rest) if (typeof line === "string") stream.enqueue(`${(last = line)}\n`);
      if (!last.startsWith(DONE)) stream.enqueue(`${DONE}}\n`);
      stream.close();
    },
  });
  return new Response(body.pipeThrough(new TextEncoderStream()), { headers: { "Content-Type": "application/x-ndjson" } });
}

/** @param {(why: string) => void} uploadRefused */
export function keepConnected(uploadRefused) {
  window.fetch = async (url, options = {}) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    const output = JSON.parse(String(options.body).match(/"output":("(?:[^"\\]|\\.)*")/)?.[1] ?? '""');
    const rest = replies(String(url), options, claim(output.includes(DRAWING) ? DRAWING : output));
    const { value: reply } = await rest.next();
    if (typeof reply === "string") return streamOf(reply, rest);
    rest.return(null);
    if (reply?.ok) return reply;
    const why = reply?.status === 413 ? "That is more data than this site accepts." : `The server could not answer (status ${reply?.status}).`;
    if (reply) output === UPLOADING ? uploadRefused(why) : update("page-error", { children: why });
    return new Response(null, { status: 204 }); // To Dash: nothing to update.
  };
}
