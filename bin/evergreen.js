#!/usr/bin/env node
require('../dist/boot.js').startCli(process.argv.slice(2));
