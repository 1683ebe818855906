<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-tmtp">
    <comment>TMTP problem</comment>
    <sub-class-of type="application/json"/>
    <icon name="tmtp-desktop"/>
    <glob pattern="*.tmtp"/>
  </mime-type>
</mime-info>
