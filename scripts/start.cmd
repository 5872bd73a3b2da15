@echo off
rem Installs what the post needs, then serves. Takes the options of "command-post serve".
setlocal
set "ROOT=%~dp0.."
call "%~dp0environment.cmd" || exit /b 1
"%PYTHON%" "%ROOT%\app.py" serve %*
exit /b %ERRORLEVEL%
