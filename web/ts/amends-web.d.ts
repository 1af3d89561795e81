// What the two WebAssembly modules export: web/src/lib.rs, and web/src/worker/main.rs.
declare module "amends-web" {
  export default function init(from: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export function page(): void;
}

declare module "amends-worker" {
  export default function init(from: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export class Runner {
    /** Takes a message from the page. */
    receive(order: string): void;
    /** Works for a few milliseconds, and says whether work is left. */
    turn(post: (report: string) => void): boolean;
  }
}
