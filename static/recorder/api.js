// Requests to the clinic's server.

export const REDIRECTED = 302;
const TIMEOUT_MS = 20_000;
const UPLOAD_TIMEOUT_MS = 120_000;

/**
 * Never throws. The status is 0 if no answer came, or one that is not Gaitweb's, such as a proxy's page.
 * A path is under the API unless it begins with a slash. A body is JSON text or a form's fields.
 */
export async function call(method, path, { token, body, headers, timeoutMs = TIMEOUT_MS } = {}) {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), timeoutMs);
  const type = body instanceof URLSearchParams ? {} : { "Content-Type": "application/json" };
  try {
    const response = await fetch(path.startsWith("/") ? path : `/api/v1/${path}`, {
      method,
      body,
      headers: { ...type, ...(token && { Authorization: `Bearer ${token}` }), ...headers },
      cache: "no-store",
      redirect: "manual",
      signal: limit.signal,
    });
    if (response.type === "opaqueredirect") return { status: REDIRECTED, data: {}, retryAfterS: 0 };
    const data = response.status === 204 ? {} : await response.json();
    return { status: response.status, data, retryAfterS: Number(response.headers.get("Retry-After")) || 0 };
  } catch {
    return { status: 0, data: {}, retryAfterS: 0 };
  } finally {
    clearTimeout(timer);
  }
}

export async function upload(path, document, { token, headers }) {
  const post = (body, more) =>
    call("POST", path, { token, body, headers: { ...headers, ...more }, timeoutMs: UPLOAD_TIMEOUT_MS });
  const text = JSON.stringify(document);
  const packed = await gzip(text).catch(() => null);
  if (!packed) return post(text);
  const answer = await post(packed, { "Content-Encoding": "gzip" });
  // Safari 16.4 cuts off what it compresses (WebKit bug 254021), so only a plain walk's 400 is final.
  return answer.status === 400 ? post(text) : answer;
}

async function gzip(text) {
  return new Response(new Response(text).body.pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
}
