// What web/src/lib.rs exports. The page and the worker run one module, each from its own entry.
declare module "amends-web" {
  export default function init(from: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export function page(): void;
  export class Runner {
    /** Takes a message from the page. */
    receive(order: string): void;
    /** Works for a few milliseconds, and says whether work is left. */
    turn(post: (report: string) => void): boolean;
  }
}
