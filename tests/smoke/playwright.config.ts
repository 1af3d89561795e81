import { defineConfig } from "@playwright/test";

// Playwright is only the runner here. The tests start their browsers themselves.
export default defineConfig({
  outputDir: "../../test-results/smoke",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 240_000,
  expect: { timeout: 60_000 },
});
