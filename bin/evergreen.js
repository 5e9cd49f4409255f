#!/usr/bin/env node
const args = process.argv.slice(2);
const onlyAsks = args.some((arg) => /^(-h|--help|--version|help)$/.test(arg));
require('../dist/boot.js').boot('main', !onlyAsks).main(args);
