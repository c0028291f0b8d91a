"""Files of any format to sheets of cells. Format libraries load only when they are needed."""
