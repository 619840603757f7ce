#!/usr/bin/env bash
# Builds code-server (VS Code 1.100) in this folder. Needs python3, make, g++ and ripgrep.
# Its own install scripts download binaries, so the native modules are built one by one instead.
set -euo pipefail
cd "$(dirname "$0")"
stamp=node_modules/.built
if cmp -s package-lock.json "$stamp"; then exit 0; fi

export JOBS=max
npm ci --ignore-scripts
npm_config_build_from_source=true npm rebuild argon2
(
  cd node_modules/code-server/lib/vscode
  npm install --omit=dev --ignore-scripts
  npm rebuild @vscode/spdlog native-watchdog
  npm explore node-pty -- node-gyp rebuild
  ln -sfn node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  cd extensions
  npm install --omit=dev --ignore-scripts
)
cp package-lock.json "$stamp"
