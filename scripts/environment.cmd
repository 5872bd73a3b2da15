@echo off
rem Called by the other scripts, with ROOT set. Makes .venv if needed, and sets PYTHON to its Python.
rem Keep these files in ASCII, because cmd reads them in the computer's own code page.
set PYTHONUTF8=1
set "PYTHON=%ROOT%\.venv\Scripts\python.exe"

rem Any Python will do here. environment.py goes on to choose the one that the post runs on.
set "USABLE=import sys; sys.exit(sys.version_info < (3, 8))"
set BASE=py -3
%BASE% -c "%USABLE%" <nul >nul 2>&1 && goto provide
set BASE=python
%BASE% -c "%USABLE%" <nul >nul 2>&1 && goto provide
set BASE="%PYTHON%"
%BASE% -c "%USABLE%" <nul >nul 2>&1 && goto provide
chcp 65001 >nul
type "%ROOT%\scripts\no-python.txt" 1>&2
exit /b 1

:provide
%BASE% "%ROOT%\scripts\environment.py" runtime "%ROOT%\requirements.txt"
exit /b %ERRORLEVEL%
