@echo off
rem Starts rallish on Windows, from the bin folder of the unpacked archive. It has never been run.
setlocal
for %%F in ("%~dp0..\lib") do set "RALLISH_LIB=%%~fF"
if not exist "%RALLISH_LIB%\id" (
  echo rallish: this launcher belongs in an unpacked archive. Build one with scripts/package. 1>&2
  exit /b 1
)
for /f "usebackq" %%I in ("%RALLISH_LIB%\id") do set "RALLISH_ID=%%I"

rem Only PATH is searched, so that the current folder cannot supply a java.exe.
set "RALLISH_JAVA="
for %%J in (java.exe) do set "RALLISH_JAVA=%%~$PATH:J"
if defined JAVA_HOME if exist "%JAVA_HOME%\bin\java.exe" set "RALLISH_JAVA=%JAVA_HOME%\bin\java.exe"
if not defined RALLISH_JAVA (
  echo rallish: no Java was found. Install Java 25, such as Temurin 25, or set JAVA_HOME to it. 1>&2
  exit /b 1
)

"%RALLISH_JAVA%" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xlog:disable ^
  "-Drallish.build=%RALLISH_ID%" "-Drallish.launcher=%~f0" %RALLISH_JAVA_OPTS% -jar "%RALLISH_LIB%\rallish" %*
exit /b %ERRORLEVEL%
