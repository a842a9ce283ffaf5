-- Schema 2. Libraries made from this file exist, so never edit it: add a migration.
-- A details column is JSON, and holds the fields of a root type that have no column of their own.

ALTER TABLE patients ADD COLUMN details TEXT NOT NULL DEFAULT '{}';

ALTER TABLE trials ADD COLUMN details  TEXT    NOT NULL DEFAULT '{}';
ALTER TABLE trials ADD COLUMN uid      TEXT    NOT NULL DEFAULT '';
ALTER TABLE trials ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;  -- random, and new after each change
ALTER TABLE trials ADD COLUMN digest   BLOB;                        -- of the samples alone; filled when first needed

-- Every copy of one library must give a trial the same UUID, so it is made from what never changes.
UPDATE trials SET uid = crutchlab_uuid(id || '/' || started || '/' || source || '/' || hex(fingerprint));
CREATE UNIQUE INDEX trials_uid ON trials (uid);
CREATE INDEX trials_roster ON trials (patient_id, started) WHERE NOT deleted;

ALTER TABLE warnings ADD COLUMN severity TEXT NOT NULL DEFAULT '';

-- {"channels", "profile", "calibration", "time_scale"}, which stand in for the stream's own setup.
ALTER TABLE reprocessings ADD COLUMN repair TEXT NOT NULL DEFAULT 'null';

ALTER TABLE calibrations ADD COLUMN withdrawn TEXT NOT NULL DEFAULT '';  -- when; empty while it counts
ALTER TABLE calibrations ADD COLUMN equipment TEXT NOT NULL DEFAULT '';

-- Results kept only for speed. One is good while its trial has the same revision.
CREATE TABLE summaries (
  trial_id INTEGER PRIMARY KEY REFERENCES trials ON DELETE CASCADE,
  revision INTEGER NOT NULL,
  version  TEXT    NOT NULL,
  data     BLOB    NOT NULL
) STRICT;

CREATE TABLE settings (
  name  TEXT PRIMARY KEY,
  value TEXT NOT NULL                             -- JSON
) STRICT;
