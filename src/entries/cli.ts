#!/usr/bin/env node
import { run } from '../cli/program.ts'

void run(process.argv).then(code => (process.exitCode = code))
