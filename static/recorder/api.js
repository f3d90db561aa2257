// Requests to the clinic's server.

const TIMEOUT_MS = 20_000;
const UPLOAD_TIMEOUT_MS = 120_000;

/** Never throws. The status is 0 if no answer came, or one that is not Gaitweb's, such as a proxy's page. */
export async function call(method, path, { token, body, headers, timeoutMs = TIMEOUT_MS } = {}) {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), timeoutMs);
  try {
    const response = await fetch(`/api/v1/${path}`, {
      method,
      body,
      headers: { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }), ...headers },
      cache: "no-store",
      redirect: "error",
      signal: limit.signal,
    });
    const data = response.status === 204 ? {} : await response.json();
    return { status: response.status, data, retryAfterS: Number(response.headers.get("Retry-After")) || 0 };
  } catch {
    return { status: 0, data: {}, retryAfterS: 0 };
  } finally {
    clearTimeout(timer);
  }
}

export async function upload(token, document) {
  const post = (body, headers) => call("POST", "recordings/", { token, body, headers, timeoutMs: UPLOAD_TIMEOUT_MS });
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
