import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/browser/support/chromium";

export default defineConfig({
  testDir: "tests/browser",
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  // Generous, since speed is the benchmark's business.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    launchOptions,
    actionTimeout: 60_000,
    viewport: { width: 1440, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
    serviceWorkers: "block",
    screenshot: "only-on-failure",
  },
});
