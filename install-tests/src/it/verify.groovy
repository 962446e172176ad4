// The application runs with the runtime alone on its class path.
def classPath = new File(basedir, 'target/classpath.txt').text.trim()
assert !classPath.contains(File.pathSeparator) && new File(classPath).name.startsWith('episcope-runtime-')
def java = new File(System.getProperty('java.home'), 'bin/java').path
def run = [java, '-cp', new File(basedir, 'target/classes').path + File.pathSeparator + classPath, 'org.example.Main'].execute()
def printed = run.text
assert run.waitFor() == 0 && printed.contains('infectious')

if (new File(basedir, 'src/main/epi').exists()) {
    def log = new File(basedir, 'build.log').text
    assert log =~ /Tests run: [1-9]\d*, Failures: 0, Errors: 0, Skipped: 0.*FluFilterPropertiesTest/
    assert log.count('Nothing to generate') == 2
}
