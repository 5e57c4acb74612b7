export { MigrationBackupService } from './service.ts';
