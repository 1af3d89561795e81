import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import sirv from "sirv";

/** The site is always tested under a sub-path, and nothing is served outside it. */
const PATH = "/courses/week-9/";

/** How the host behaves. A test may change it at any time. */
interface Host {
  /** It sends the page itself, and never answers a request for anything else. */
  stalls?: boolean;
  /** It lets other origins fetch its files, as GitHub Pages does. */
  allowsAnyOrigin?: boolean;
  /** The HTML of notes.html, a page beside the site. */
  notes?: string;
}

/** Serves a folder on a free port of this machine. */
export async function serve(folder: string): Promise<{ url: string; close: () => void; host: Host }> {
  const host: Host = {};
  const files = sirv(folder, { dev: true });
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(PATH)) return response.writeHead(404).end();
    request.url = request.url.slice(PATH.length - 1);
    if (host.stalls && request.url !== "/") return undefined;
    if (host.allowsAnyOrigin) response.setHeader("Access-Control-Allow-Origin", "*");
    if (request.url === "/notes.html") return response.setHeader("Content-Type", "text/html").end(host.notes);
    return files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${PATH}`,
    host,
    close: () => server.close().closeAllConnections(),
  };
}
