package volume

import "testing"

func TestTheInnermostMountDecides(t *testing.T) {
	const table = `/dev/sda1 / ext4 rw 0 0
//nas/gait /mnt/gait\040lab cifs rw 0 0
nas:/home /home nfs4 rw 0 0
/dev/sdb1 /home/scratch ext4 rw 0 0
me@host: /far fuse.sshfs rw 0 0
`
	for dir, want := range map[string]bool{
		"/var/lib": false, "/mnt/gait lab/library": true, "/mnt/gait": false, "/home": true, "/home/ana/lib": true,
		"/home/scratch/lib": false, "/homework": false, "/far/lib": true,
	} {
		if got := remoteInTable(table, dir); got != want {
			t.Errorf("%s: remote is %v", dir, got)
		}
	}
}

func TestSyncedFoldersAreKnownByName(t *testing.T) {
	for dir, want := range map[string]string{
		"C:/Users/a/OneDrive - Hospital/lib": "OneDrive", "/home/a/Dropbox/lib": "Dropbox", "/home/a/Dropboxes": "",
	} {
		if got := Synced(dir); got != want {
			t.Errorf("%s: synced by %q, want %q", dir, got, want)
		}
	}
}
