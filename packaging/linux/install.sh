#!/bin/sh
# Add TMTP Desktop to this user's menu, and let it open .tmtp files. --remove undoes that.
# The menu points at this folder, so run this again after moving it.
set -eu
bundle=$(cd "$(dirname "$0")/.." && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/tmtp-desktop.desktop
type=$data/mime/packages/tmtp-desktop.xml
icon=$data/icons/hicolor/scalable/apps/tmtp-desktop.svg

add() {
  case $bundle in *[\"\`\$\\%]*)
    printf '%s\n' 'A menu cannot point at a folder with " ` $ \ or % in its path. Move it.' >&2
    exit 1
  esac
  mkdir -p "${entry%/*}" "${type%/*}" "${icon%/*}"
  {
    grep -v '^Exec=' "$bundle/desktop/tmtp-desktop.desktop"
    printf 'Exec="%s/tmtp" %%f\n' "$bundle"
  } >"$entry"
  cp "$bundle/desktop/tmtp-desktop.xml" "$type"
  cp "$bundle/_internal/resources/icon.svg" "$icon"
  echo "TMTP Desktop is in your menu."
}

case ${1:-} in
  "") add ;;
  --remove) rm -f "$entry" "$type" "$icon" && echo "TMTP Desktop is out of your menu." ;;
  *) echo "Usage: $0 [--remove]" >&2 && exit 2 ;;
esac

# A desktop without these tools reads the folders itself.
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
