/** Fails if the repository in the working directory breaks the import rule. */
import { findImportViolations } from './import-rule.ts';

const violations = findImportViolations(process.cwd());
for (const violation of violations) console.error(violation);
console.log(`import rule: ${violations.length} violations`);
process.exitCode = violations.length > 0 ? 1 : 0;
