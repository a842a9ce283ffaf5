-- Schema 1. Libraries made from this file exist, so never edit it: add a migration.
-- JSON columns hold the root package's types. Times are RFC 3339 with the local offset of their
-- day, so that a visit keeps its date when the library travels.

CREATE TABLE patients (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  code       TEXT    NOT NULL UNIQUE,
  name       TEXT    NOT NULL DEFAULT '',
  birth_year INTEGER NOT NULL DEFAULT 0,
  sex        TEXT    NOT NULL DEFAULT '',
  height_cm  REAL    NOT NULL DEFAULT 0,
  condition  TEXT    NOT NULL DEFAULT '',
  notes      TEXT    NOT NULL DEFAULT ''
) STRICT;

-- Every trial number that a patient has ever had, including those of trials moved away.
CREATE TABLE numbers (
  patient_id INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
  number     INTEGER NOT NULL,
  PRIMARY KEY (patient_id, number)
) STRICT, WITHOUT ROWID;

CREATE TABLE trials (
  id               INTEGER PRIMARY KEY AUTOINCREMENT,
  patient_id       INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
  number           INTEGER NOT NULL,
  status           TEXT    NOT NULL,
  simulated        INTEGER NOT NULL DEFAULT 0,
  started          TEXT    NOT NULL,
  source           TEXT    NOT NULL,
  samples          INTEGER NOT NULL DEFAULT 0,
  lost_samples     INTEGER NOT NULL DEFAULT 0,
  duration_s       REAL    NOT NULL DEFAULT 0,
  weight_kg        REAL    NOT NULL DEFAULT 0,
  edss             REAL,
  aid              TEXT    NOT NULL DEFAULT '',
  side             TEXT    NOT NULL DEFAULT '',
  crutches         INTEGER NOT NULL DEFAULT 0,
  protocol         TEXT    NOT NULL DEFAULT '',
  pace             TEXT    NOT NULL DEFAULT '',
  timed_distance_m REAL    NOT NULL DEFAULT 0,
  target_low_pbw   REAL    NOT NULL DEFAULT 0,
  target_high_pbw  REAL    NOT NULL DEFAULT 0,
  excluded         TEXT    NOT NULL DEFAULT '',
  deleted          INTEGER NOT NULL DEFAULT 0,
  fingerprint      BLOB,                          -- SHA-256 of a recording that was added whole
  facts            TEXT    NOT NULL DEFAULT '{}',
  UNIQUE (patient_id, number)
) STRICT;
CREATE INDEX trials_capturing ON trials (id) WHERE status = 'capturing';

CREATE TRIGGER simulated_for_good BEFORE UPDATE OF simulated ON trials WHEN old.simulated AND NOT new.simulated
BEGIN SELECT RAISE(ABORT, 'a simulated trial stays simulated'); END;

CREATE TABLE streams (
  trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  stream   INTEGER NOT NULL,
  setup    TEXT    NOT NULL,                      -- {"channels", "profile", "calibration"}; never changes
  checksum INTEGER NOT NULL,                      -- CRC-32C of setup
  facts    TEXT    NOT NULL DEFAULT '{}',
  samples  INTEGER NOT NULL DEFAULT 0,
  lost     INTEGER NOT NULL DEFAULT 0,
  blocks   INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (trial_id, stream)
) STRICT;

CREATE TABLE blocks (
  trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  stream   INTEGER NOT NULL,
  position INTEGER NOT NULL,                      -- counts from 0 in each stream
  data     BLOB    NOT NULL,                      -- see package block: the time base, then each channel
  PRIMARY KEY (trial_id, stream, position)
) STRICT;

CREATE TABLE marks (
  id       INTEGER PRIMARY KEY,
  trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  number   INTEGER NOT NULL,
  time_s   REAL    NOT NULL,
  source   TEXT    NOT NULL
) STRICT;
CREATE INDEX marks_trial ON marks (trial_id);

CREATE TABLE warnings (
  id       INTEGER PRIMARY KEY,
  trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  code     TEXT    NOT NULL,
  message  TEXT    NOT NULL
) STRICT;
CREATE INDEX warnings_trial ON warnings (trial_id);

CREATE TABLE changes (
  id        INTEGER PRIMARY KEY,
  trial_id  INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  made      TEXT    NOT NULL,
  account   TEXT    NOT NULL,
  field     TEXT    NOT NULL,
  old_value TEXT    NOT NULL,
  new_value TEXT    NOT NULL
) STRICT;
CREATE INDEX changes_trial ON changes (trial_id);

-- Calibrations laid over a stream's own afterwards, in order of step. Undoing removes the last step.
CREATE TABLE reprocessings (
  trial_id    INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
  stream      INTEGER NOT NULL,
  step        INTEGER NOT NULL,
  calibration TEXT    NOT NULL,
  PRIMARY KEY (trial_id, stream, step)
) STRICT;

CREATE TABLE calibrations (
  id           INTEGER PRIMARY KEY AUTOINCREMENT,
  tip          TEXT NOT NULL,
  sensor       TEXT NOT NULL,
  procedure    TEXT NOT NULL,
  made         TEXT NOT NULL,
  operator     TEXT NOT NULL,
  result       TEXT NOT NULL,
  residuals    TEXT NOT NULL,
  raw_channels TEXT NOT NULL,
  raw          BLOB NOT NULL                      -- one block, without a time base
) STRICT;
CREATE INDEX calibrations_tip ON calibrations (tip);
