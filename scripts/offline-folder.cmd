@echo off
rem Makes a folder from which a laptop installs the post with no internet. See --help.
setlocal
set "ROOT=%~dp0.."
call "%~dp0environment.cmd" || exit /b 1
set "PYTHONPATH=%ROOT%"
"%PYTHON%" -P -m scripts.offline_folder %*
exit /b %ERRORLEVEL%
