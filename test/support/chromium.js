/** Playwright's launch options for the Chromium that the tests drive. */
export function chromiumLaunchOptions({ webgpu = true } = {}) {
  return {
    executablePath: process.env.CHROME_PATH ?? '/usr/bin/chromium',
    args: [
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--enable-unsafe-swiftshader',
      ...(webgpu ? ['--enable-unsafe-webgpu'] : []),
    ],
  };
}
