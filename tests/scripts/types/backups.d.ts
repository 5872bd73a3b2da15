// What GET /api/v1/backups answers.

interface BackupStatus {
  state: "off" | "on" | "failing";
  advice: BackupAdvice | null;
}

/** The button called `label` either chooses `folder` or carries out `action`. */
interface BackupAdvice {
  message: string;
  label: string;
  later: string;
  folder?: string;
  action?: Action;
}

interface DeviceValues {
  /** The state of the backups about which this device was told, and dismissed it. */
  [key: `backup-advice:${string}`]: string;
}

interface Post {
  backups: { start(): void };
}
