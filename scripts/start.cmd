@echo off
rem Installs what the post needs, then serves. Takes the options of "command-post serve".
setlocal
set "ROOT=%~dp0.."
set "PYTHON=%ROOT%\.venv\Scripts\python.exe"
set "RECENT=import sys; sys.exit(sys.version_info < (3, 11))"
set PYTHONUTF8=1

if exist "%PYTHON%" goto install
set "BASE=py -3"
%BASE% -c "%RECENT%" >nul 2>&1 && goto create
set "BASE=python"
%BASE% -c "%RECENT%" >nul 2>&1 && goto create
echo Python 3.11 or later is needed, and none was found on the PATH. 1>&2
exit /b 1

:create
%BASE% -m venv "%ROOT%\.venv" || exit /b 1

:install
fc /b "%ROOT%\requirements.txt" "%ROOT%\.venv\runtime.installed" >nul 2>&1 && goto serve
echo Installing runtime packages. This needs the internet, once. 1>&2
"%PYTHON%" -m pip install --quiet --disable-pip-version-check -r "%ROOT%\requirements.txt" || exit /b 1
copy /y "%ROOT%\requirements.txt" "%ROOT%\.venv\runtime.installed" >nul

:serve
"%PYTHON%" "%ROOT%\app.py" serve %*
