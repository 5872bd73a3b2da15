@echo off
rem Double-click this on Windows. It starts the post for tablets, and opens it in the browser.
title Forward command post
call "%~dp0scripts\start.cmd" --lan --open %*
rem The window would otherwise close before anybody could read the error.
if not "%ERRORLEVEL%"=="0" pause
