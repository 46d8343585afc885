<testsuite name="ui">
  <testcase classname="tests.test_search" name="test_finds" time="27.4"/>
  <testcase classname="tests.test_search" name="test_sorts" time="12.9"/>
  <testcase classname="tests.test_retired" name="test_old_page" time="55.0"/>
</testsuite>
